module Edges = Map.Make (Char)
type trie = { mutable count : int; mutable edges : trie Edges.t }
let create () = { count = 0; edges = Edges.empty }
let insert trie word =
  let last = String.fold_left (fun node c ->
    match Edges.find_opt c node.edges with
    | Some child -> child
    | None -> let child = create () in node.edges <- Edges.add c child node.edges; child) trie word in
  last.count <- last.count + 1
let descend prefix trie =
  String.fold_left (fun node c -> Option.bind node (fun t -> Edges.find_opt c t.edges)) (Some trie) prefix
let rec collect prefix t found =
  let found = if t.count > 0 then (prefix, t.count) :: found else found in
  Edges.fold (fun c child found -> collect (prefix ^ String.make 1 c) child found) t.edges found
let complete prefix trie = match descend prefix trie with None -> [] | Some node -> collect prefix node []
let syllables = ["ka"; "to"; "mi"; "ra"; "sen"; "lo"; "pu"; "dex"; "an"; "is"; "ver"; "co"]
let rec spell n = let s = List.nth syllables (n mod 12) in if n < 12 then s else s ^ spell (n / 12)
let () =
  let trie = create () in
  for i = 0 to read_int () - 1 do insert trie (spell (i * 7919 mod 50021)) done;
  let sum = ref 0 in
  for i = 0 to 1999 do
    List.iter (fun (w, c) -> sum := !sum + String.length w * c) (complete (spell i) trie)
  done;
  Printf.printf "%d\n" !sum

type edge = { target : int; weight : int }
type heap = Empty | Node of int * int * int * heap * heap

let rank = function Empty -> 0 | Node (r, _, _, _, _) -> r

let node d v a b =
  if rank a >= rank b then Node (rank b + 1, d, v, a, b) else Node (rank a + 1, d, v, b, a)

let rec merge a b =
  match a, b with
  | Empty, h | h, Empty -> h
  | Node (_, d, v, left, right), Node (_, e, w, left', right') ->
    if d <= e then node d v left (merge right b) else node e w left' (merge a right')

let insert d v heap = merge (Node (1, d, v, Empty, Empty)) heap

let vertices = 20000
let seed = ref 1
let random bound =
  seed := (!seed * 1103515245 + 12345) land 0x7fffffff;
  (!seed lsr 8) mod bound

let distances graph source =
  let dist = Array.make vertices max_int and heap = ref (insert 0 source Empty) in
  dist.(source) <- 0;
  let relax d { target; weight } =
    let through = d + weight in
    if through < dist.(target) then begin
      dist.(target) <- through;
      heap := insert through target !heap
    end in
  let rec settle () =
    match !heap with
    | Empty -> dist
    | Node (_, d, v, left, right) ->
      heap := merge left right;
      if d <= dist.(v) then List.iter (relax d) graph.(v);
      settle () in
  settle ()

let total dist = Array.fold_left (fun sum d -> if d = max_int then sum else sum + d) 0 dist

let () =
  let graph = Array.make vertices [] and sum = ref 0 in
  for count = 5 * vertices downto 1 do
    let target = random vertices in
    let weight = 1 + random 100 and v = count mod vertices in
    graph.(v) <- { target; weight } :: graph.(v)
  done;
  for source = 0 to read_int () - 1 do sum := !sum + total (distances graph source) done;
  Printf.printf "%d\n" !sum

type tree = Leaf of char | Fork of tree * tree

let vocabulary = Array.of_list (String.split_on_char ' '
  "the of and a to in is you that it he was for on are as with his they I quick Zebra, jumps. 1984")

let sample seed =
  String.concat " " (List.init 10000 (fun i -> vocabulary.((i * i + seed * i) mod 101 mod 24)))

let frequencies text =
  let counts = Array.make 256 0 in
  String.iter (fun c -> counts.(Char.code c) <- counts.(Char.code c) + 1) text;
  counts

let rec insert ((w : int), tree) = function
  | (v, _) as first :: rest when v <= w -> first :: insert (w, tree) rest
  | forest -> (w, tree) :: forest

let rec combine = function
  | [] -> failwith "empty text"
  | [_, tree] -> tree
  | (v, a) :: (w, b) :: rest -> combine (insert (v + w, Fork (a, b)) rest)

let build counts =
  let leaf code = if counts.(code) > 0 then Some (counts.(code), Leaf (Char.chr code)) else None in
  combine (List.stable_sort (fun (v, _) (w, _) -> Int.compare v w) (List.filter_map leaf (List.init 256 Fun.id)))

let encode tree text =
  let table = Array.make 256 [] in
  let rec codes path = function
    | Leaf c -> table.(Char.code c) <- List.rev path
    | Fork (a, b) -> codes (0 :: path) a; codes (1 :: path) b in
  codes [] tree;
  let bytes = Buffer.create 16 and pending = ref 0 and used = ref 0 in
  let put_bit bit =
    pending := !pending lor (bit lsl !used);
    if !used = 7 then (Buffer.add_uint8 bytes !pending; pending := 0; used := 0) else incr used in
  String.iter (fun c -> List.iter put_bit table.(Char.code c)) text;
  let count = 8 * Buffer.length bytes + !used in
  Buffer.add_uint8 bytes !pending;
  Buffer.contents bytes, count

let decode root (bytes, count) =
  let buf = Buffer.create 16 and tree = ref root in
  for i = 0 to count - 1 do
    let bit = (Char.code bytes.[i / 8] lsr (i mod 8)) land 1 in
    match (match !tree with Fork (a, b) -> if bit = 0 then a else b | leaf -> leaf) with
    | Leaf c -> Buffer.add_char buf c; tree := root
    | inner -> tree := inner
  done;
  Buffer.contents buf

let round_trip seed =
  let text = sample seed in
  let tree = build (frequencies text) in
  let packed = encode tree text in
  assert (decode tree packed = text);
  String.fold_left (fun sum c -> sum + Char.code c) (snd packed) (fst packed)

let () = Printf.printf "%d\n" (List.fold_left (+) 0 (List.init (read_int ()) round_trip))

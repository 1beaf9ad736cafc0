let side = 150
let cells = side * side

type sets = { parent : int array; rank : int array; mutable count : int }

let rec find x sets =
  let p = sets.parent.(x) in
  if p = x then x else (let root = find p sets in sets.parent.(x) <- root; root)

let link a b sets =
  let ra = sets.rank.(a) and rb = sets.rank.(b) in
  sets.count <- sets.count - 1;
  if ra < rb then sets.parent.(a) <- b
  else (sets.parent.(b) <- a; if ra = rb then sets.rank.(a) <- ra + 1)

let shuffled seed items =
  let items = Array.copy items and seed = ref seed in
  for i = Array.length items - 1 downto 1 do
    seed := (!seed * 1103515245 + 12345) land 0x7fffffff;
    let j = (!seed lsr 8) mod (i + 1) and x = items.(i) in
    items.(i) <- items.(j);
    items.(j) <- x
  done;
  items

let walls =
  Array.of_list (List.concat_map (fun c ->
    (if c mod side + 1 < side then [c, c + 1] else []) @ (if c + side < cells then [c, c + side] else []))
    (List.init cells Fun.id))

let carve seed =
  let sets = { parent = Array.init cells Fun.id; rank = Array.make cells 0; count = cells } in
  let doors = Array.make cells [] in
  shuffled seed walls |> Array.iter (fun (a, b) ->
    let x = find a sets in
    let y = find b sets in
    if x <> y then (link x y sets; doors.(b) <- a :: doors.(b); doors.(a) <- b :: doors.(a)));
  sets, doors

let walk doors =
  let queue = Queue.create () and depth = Array.make cells (-1) in
  depth.(0) <- 0;
  Queue.push 0 queue;
  while not (Queue.is_empty queue) do
    let c = Queue.pop queue in
    List.iter (fun d -> if depth.(d) < 0 then (depth.(d) <- depth.(c) + 1; Queue.push d queue)) doors.(c)
  done;
  depth

let score seed = let sets, doors = carve seed in sets.count + Array.fold_left (+) 0 (walk doors)

let () = Printf.printf "%d\n" (List.fold_left (+) 0 (List.init (read_int ()) score))

type forest = { parent : int array; size : int array; mutable components : int }
let create n = { parent = Array.init n (fun i -> i); size = Array.make n 1; components = n }
let rec find f x =
  let p = f.parent.(x) in
  if p = x then x else begin let root = find f p in f.parent.(x) <- root; root end
let union f a b =
  let ra = find f a in
  let rb = find f b in
  if ra <> rb then begin
    let sa = f.size.(ra) and sb = f.size.(rb) in
    let small, big = if sa < sb then ra, rb else rb, ra in
    f.parent.(small) <- big; f.size.(big) <- sa + sb; f.components <- f.components - 1
  end
let next seed = (seed * 1103515245 + 12345) land 0x7fffffff
let trial side seed =
  let cells = side * side in
  let f = create cells and seed = ref seed in
  for _ = 1 to 2 * cells do
    seed := next !seed;
    let cell = (!seed lsr 8) mod cells in
    let other = if (!seed lsr 7) land 1 = 0 then cell + 1 else cell + side in
    if other < cells then union f cell other
  done;
  f.components + Array.fold_left Int.max 0 f.size
let () =
  let sum = ref 0 in
  for seed = 0 to read_int () - 1 do sum := !sum + trial 100 seed done;
  Printf.printf "%d\n" !sum

type point = { x : float; y : float; z : float }

let clusters = 12
let origin = { x = 0.0; y = 0.0; z = 0.0 }
let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }

let distance a b =
  let dx = a.x -. b.x and dy = a.y -. b.y and dz = a.z -. b.z in
  dx *. dx +. dy *. dy +. dz *. dz

let cloud seed =
  let noise k = float (((seed * 7919 + k) * 2654435761 + k * k * 40503) mod 10007) /. 100.0 in
  Array.init 5000 (fun i -> { x = noise (3 * i); y = noise (3 * i + 1); z = noise (3 * i + 2) })

let nearest centres point =
  let best = ref 0 and least = ref infinity in
  for i = 0 to Array.length centres - 1 do
    let d = distance point centres.(i) in
    if d < !least then begin best := i; least := d end
  done;
  !best

let improve points centres =
  let sums = Array.make clusters origin and counts = Array.make clusters 0 in
  Array.iter (fun point ->
    let i = nearest centres point in
    sums.(i) <- add sums.(i) point;
    counts.(i) <- counts.(i) + 1) points;
  Array.iteri (fun i count -> if count > 0 then centres.(i) <- scale (1.0 /. float count) sums.(i)) counts

let spread seed =
  let points = cloud seed in
  let centres = Array.sub points 0 clusters in
  for _ = 1 to 30 do improve points centres done;
  Array.fold_left (fun sum p -> sum +. distance p centres.(nearest centres p)) 0.0 points

let () =
  let sum = ref 0 in
  for seed = 0 to read_int () - 1 do sum := !sum + truncate (spread seed) done;
  Printf.printf "%d\n" !sum

let size = 64
let offsets = [(-1, -1); (-1, 0); (-1, 1); (0, -1); (0, 1); (1, -1); (1, 0); (1, 1)]
let make_grid f = Array.init size (fun row -> Array.init size (fun col -> f row col))
let alive (grid : bool array array) row col = grid.((row + size) mod size).((col + size) mod size)
let neighbours grid row col =
  List.length (List.filter (fun (dr, dc) -> alive grid (row + dr) (col + dc)) offsets)
let step grid =
  make_grid (fun row col ->
    match alive grid row col, neighbours grid row col with true, 2 | _, 3 -> true | _ -> false)
let population grid = Array.fold_left (Array.fold_left (fun n c -> if c then n + 1 else n)) 0 grid
let () =
  let grid = ref (make_grid (fun r c -> (r * r * 7 + c * c * c + r * c) mod 11 < 4)) and total = ref 0 in
  for _ = 1 to read_int () do total := !total + population !grid; grid := step !grid done;
  Printf.printf "%d\n" !total

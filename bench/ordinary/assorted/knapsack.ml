type item = { weight : int; worth : int }
let memoised table key compute =
  match Hashtbl.find_opt table key with
  | Some known -> known
  | None -> let result = compute () in Hashtbl.add table key result; result
let solve items limit =
  let table = Hashtbl.create 16 in
  let rec best i room =
    if i = Array.length items then 0
    else memoised table (i, room) (fun () ->
      let item = items.(i) in
      let without = best (i + 1) room in
      if item.weight > room then without else Int.max without (item.worth + best (i + 1) (room - item.weight)))
  in best 0 limit
let problem seed = Array.init 50 (fun i -> { weight = (i * 37 + seed * 11) mod 41 + 3; worth = (i * i + seed) mod 97 + 1 })
let () =
  let sum = ref 0 in
  for seed = 0 to read_int () - 1 do sum := !sum + solve (problem seed) 500 done;
  Printf.printf "%d\n" !sum

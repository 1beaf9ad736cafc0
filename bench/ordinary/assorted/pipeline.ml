let sensor seed n =
  Seq.unfold (fun (i, x) -> if i < n then Some (x mod 1000, (i + 1, x * 48271 mod 2147483647)) else None) (0, seed)
let smooth source = Seq.drop 1 (Seq.scan (fun mean x -> (3 * mean + x) / 4) 0 source)
let () =
  let n = read_int () in
  let indoor = sensor 1 n |> Seq.filter (fun x -> x mod 7 <> 0) |> smooth in
  let outdoor = sensor 2 n |> smooth in
  Seq.map2 (fun a b -> abs (a - b)) indoor outdoor |> Seq.fold_left (+) 0 |> Printf.printf "%d\n"

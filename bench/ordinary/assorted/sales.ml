type sale = { region : string; product : string; units : int; cents : int }
type summary = { mutable orders : int; mutable revenue : int; mutable largest : int }
let region_name i = match i mod 4 with 0 -> "North" | 1 -> "south" | 2 -> " East" | _ -> "WEST "
let row i =
  String.concat "," [string_of_int i; region_name (i / 3); "item-" ^ string_of_int (i * 31 mod 211);
    (if i mod 50 = 0 then "n/a" else string_of_int (i mod 17 + 1)); string_of_int (i * 7919 mod 10000)]
let export n =
  let buf = Buffer.create 16 in
  Buffer.add_string buf "id,region,product,units,cents\n";
  for i = 0 to n - 1 do Buffer.add_string buf (row i); Buffer.add_char buf '\n' done;
  Buffer.contents buf
let parse line =
  match String.split_on_char ',' line |> List.map String.trim with
  | [_; region; product; units; cents] ->
    (match int_of_string_opt units, int_of_string_opt cents with
     | Some units, Some cents -> Some { region = String.lowercase_ascii region; product; units; cents }
     | _ -> None)
  | _ -> None
let groups = Hashtbl.create 16
let record sale =
  let key = sale.region ^ "/" ^ sale.product and amount = sale.units * sale.cents in
  match Hashtbl.find_opt groups key with
  | Some s -> s.orders <- s.orders + 1; s.revenue <- s.revenue + amount; s.largest <- Int.max s.largest amount
  | None -> Hashtbl.add groups key { orders = 1; revenue = amount; largest = amount }
let () =
  export (read_int ()) |> String.split_on_char '\n' |> List.tl |> List.filter_map parse |> List.iter record;
  Hashtbl.to_seq groups |> List.of_seq |> List.sort (fun (a, _) (b, _) -> String.compare a b)
  |> List.fold_left (fun h (_, s) -> (h * 31 + s.revenue / s.orders + s.largest) mod 1000000007) 0
  |> Printf.printf "%d\n"

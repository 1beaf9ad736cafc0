let variables = 50

let formula seed =
  let literal k =
    let h = ((seed * 7919 + k) * 2654435761 + k * k * 40503) mod 1000003 in
    let v = 1 + h / 2 mod variables in
    if h mod 2 = 0 then v else -v in
  List.init 213 (fun i -> List.init 3 (fun j -> literal (3 * i + j)))

let assume literal clauses =
  List.filter_map (fun clause ->
    if List.memq literal clause then None else Some (List.filter (fun l -> l <> -literal) clause)) clauses

let shortest first rest =
  List.fold_left (fun best clause -> if List.length clause < List.length best then clause else best) first rest

let rec solve clauses trail =
  match clauses with
  | [] -> Some trail
  | first :: rest ->
    let attempt literal = solve (assume literal clauses) (literal :: trail) in
    match shortest first rest with
    | [] -> None
    | [forced] -> attempt forced
    | l :: _ -> (match attempt l with None -> attempt (-l) | found -> found)

let score seed =
  match solve (formula seed) [] with
  | Some model -> List.fold_left (fun sum l -> sum + (if l > 0 then l * l else -l)) 0 model
  | None -> 1

let () = Printf.printf "%d\n" (List.fold_left (+) 0 (List.init (read_int ()) score))

module Accounts = Map.Make (Int)

type refusal = Unknown of int | Short of int
type order = Transfer of int * int * int | All of order list | OrElse of order * order
exception Refused of refusal

let customers = 200
let accounts = ref (Accounts.of_list (List.init customers (fun account -> account, 500)))

let adjust account change =
  match Accounts.find_opt account !accounts with
  | None -> raise (Refused (Unknown account))
  | Some old ->
    let balance = old + change in
    if balance < 0 then raise (Refused (Short (-balance)));
    accounts := Accounts.add account balance !accounts

let rec execute = function
  | Transfer (from, to_, amount) -> adjust from (-amount); adjust to_ amount
  | All orders -> List.iter execute orders
  | OrElse (first, second) ->
    let before = !accounts in
    try execute first with Refused _ -> accounts := before; execute second

let order n =
  let transfer k =
    let h = ((n * 61 + k) * 2654435761 + n mod 1009 * k * 40503) mod 100000007 in
    Transfer (h mod (customers + 3), h / 256 mod (customers + 3), h / 65536 mod 400) in
  All [transfer 0; OrElse (All [transfer 1; transfer 2], OrElse (transfer 3, transfer 4))]

let submit order =
  let before = !accounts in
  match execute order with
  | () -> 0
  | exception Refused refusal ->
    accounts := before;
    match refusal with Unknown _ -> 5 | Short amount -> 1 + amount / 10

let () =
  let fees = ref 0 in
  for n = read_int () downto 1 do fees := !fees + submit (order n) done;
  Printf.printf "%d\n" (Accounts.fold (fun account balance sum -> sum + account * balance) !accounts !fees)

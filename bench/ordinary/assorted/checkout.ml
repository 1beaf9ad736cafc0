module Agenda = Map.Make (Int)

type event = Arrive of int | Leave of int
type customer = { arrived : int; items : int }
type till = { line : customer Queue.t; mutable served : int }

let till_count = 12
let tills = Array.init till_count (fun _ -> { line = Queue.create (); served = 0 })
let now = ref 0 and agenda = ref Agenda.empty and waited = ref 0 and seed = ref 7

let random bound =
  seed := (!seed * 1103515245 + 12345) land 0x7fffffff;
  (!seed lsr 8) mod bound

let schedule delay event = agenda := Agenda.add_to_list (!now + delay) event !agenda
let serve i customer = schedule (5 + customer.items) (Leave i)
let waiting i = Queue.length tills.(i).line

let happen = function
  | Arrive remaining ->
    let customer = { arrived = !now; items = 1 + random 40 } in
    let a = random till_count in
    let b = random till_count in
    let i = if waiting a <= waiting b then a else b in
    Queue.push customer tills.(i).line;
    if waiting i = 1 then serve i customer;
    if remaining > 1 then schedule (1 + random 4) (Arrive (remaining - 1))
  | Leave i ->
    let t = tills.(i) in
    let customer = Queue.pop t.line in
    t.served <- t.served + 1;
    waited := !waited + !now - customer.arrived;
    Option.iter (serve i) (Queue.peek_opt t.line)

let () =
  schedule 0 (Arrive (read_int ()));
  while not (Agenda.is_empty !agenda) do
    match Agenda.find_opt !now !agenda with
    | Some events -> agenda := Agenda.remove !now !agenda; List.iter happen (List.rev events)
    | None -> incr now
  done;
  Printf.printf "%d\n"
    (Array.fold_left (fun hash t -> (hash * 31 + t.served) mod 1000000007) (!waited + !now) tills)

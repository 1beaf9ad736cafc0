(* The same task as ../helium/parsing_dollars.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Read : int Effect.t | Emit : int -> unit Effect.t
exception Stop

let newline = 10
let dollar = 36

let rec parse count =
  let c = perform Read in
  if c = dollar then parse (count + 1)
  else if c = newline then (perform (Emit count); parse 0)
  else raise_notrace Stop

let feed lines action =
  let line = ref 0 and left = ref 0 in
  try action () with
  | effect Read, k ->
    if !line > lines then discontinue k Stop
    else if !left = 0 then (incr line; left := !line; continue k newline)
    else (decr left; continue k dollar)

let catch action = try action () with Stop -> ()

let sum action =
  let total = ref 0 in
  (try action () with effect Emit n, k -> total := !total + n; continue k ());
  !total

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (sum (fun () -> catch (fun () -> feed n (fun () -> parse 0))))

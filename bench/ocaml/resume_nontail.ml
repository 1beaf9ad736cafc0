(* The same task as ../helium/resume_nontail.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Operator : int -> unit Effect.t

let rec loop i initial = if i = 0 then initial else (perform (Operator i); loop (i - 1) initial)

let run n initial =
  try loop n initial with
  | effect Operator x, k -> let y = continue k () in abs (x - 503 * y + 37) mod 1009

let rec repeat times n value = if times = 0 then value else repeat (times - 1) n (run n value)

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (repeat 1000 n 0)

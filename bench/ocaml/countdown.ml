(* The same task as ../helium/countdown.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Get : int Effect.t | Put : int -> unit Effect.t

let rec countdown () =
  let i = perform Get in
  if i = 0 then i else (perform (Put (i - 1)); countdown ())

let run (n : int) : int =
  let state = ref n in
  try countdown () with
  | effect Get, k -> continue k !state
  | effect Put value, k -> state := value; continue k ()

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (run n)

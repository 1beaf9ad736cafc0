(* The same task as ../helium/iterator.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Emit : int -> unit Effect.t

let run n =
  let total = ref 0 in
  (try for i = 0 to n do perform (Emit i) done with
   | effect Emit x, k -> total := !total + x; continue k ());
  !total

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (run n)

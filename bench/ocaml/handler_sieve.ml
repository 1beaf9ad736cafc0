(* The same task as ../helium/handler_sieve.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Prime : int -> bool Effect.t

let rec sum_primes i limit sum =
  if i >= limit then sum
  else if perform (Prime i) then
    try sum_primes (i + 1) limit (sum + i) with
    | effect Prime n, k -> continue k (n mod i <> 0 && perform (Prime n))
  else sum_primes (i + 1) limit sum

let run limit = try sum_primes 2 limit 0 with effect Prime _, k -> continue k true

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (run n)

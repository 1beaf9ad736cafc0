(* The same task as ../helium/triples.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Flip : bool Effect.t
exception Fail

let modulus = 1000000007
let hash (a, b, c) = (53 * a + 2809 * b + 148877 * c) mod modulus

let rec choice n =
  if n < 1 then raise_notrace Fail else if perform Flip then n else choice (n - 1)

let triple n =
  let a = choice n in
  let b = choice (a - 1) in
  let c = choice (b - 1) in
  if a + b + c = n then (a, b, c) else raise_notrace Fail

let sum_of_hashes n =
  try hash (triple n) with
  | Fail -> 0
  | effect Flip, k ->
    let first = continue (Multicont.Deep.clone_continuation k) true in
    (first + continue k false) mod modulus

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (sum_of_hashes n)

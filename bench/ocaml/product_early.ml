(* The same task as ../helium/product_early.he. *)
(* An operation that never resumes is an exception in OCaml. *)
exception Done of int

let rec product = function
  | [] -> 0
  | n :: rest -> if n = 0 then raise_notrace (Done 0) else n * product rest

let run_product numbers = try product numbers with Done result -> result

let run times =
  let numbers = List.init 1001 (fun i -> 1000 - i) in
  let rec repeat i sum = if i = 0 then sum else repeat (i - 1) (sum + run_product numbers) in
  repeat times 0

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (run n)

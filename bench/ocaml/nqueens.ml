(* The same task as ../helium/nqueens.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Pick : int -> int Effect.t
exception Fail

let rec is_safe (row : int) distance = function
  | [] -> true
  | q :: rest ->
    row <> q && row <> q + distance && row <> q - distance && is_safe row (distance + 1) rest

let rec place size column =
  if column = 0 then []
  else
    let queens = place size (column - 1) in
    let row = perform (Pick size) in
    if is_safe row 1 queens then row :: queens else raise_notrace Fail

let count_solutions size =
  match place size size with
  | _ -> 1
  | exception Fail -> 0
  | effect Pick rows, k ->
    let rec from row total =
      if row = rows then total + continue k row
      else from (row + 1) (total + continue (Multicont.Deep.clone_continuation k) row)
    in
    from 1 0

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (count_solutions n)

(* The same task as ../helium/generator.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Yield : int -> unit Effect.t
type tree = Leaf | Node of tree * int * tree
type generator = Done | Next of int * (unit, generator) continuation

let rec make_tree height =
  if height = 0 then Leaf else let child = make_tree (height - 1) in Node (child, height, child)

let rec walk = function
  | Leaf -> ()
  | Node (left, value, right) -> walk left; perform (Yield value); walk right

let generate tree =
  match walk tree with
  | () -> Done
  | effect Yield value, k -> Next (value, k)

let rec sum total = function
  | Done -> total
  | Next (value, k) -> sum (total + value) (continue k ())

let () =
  let n = int_of_string Sys.argv.(1) in
  Printf.printf "%d\n" (sum 0 (generate (make_tree n)))

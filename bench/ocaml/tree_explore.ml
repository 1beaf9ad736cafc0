(* The same task as ../helium/tree_explore.he. *)
open Effect
open Effect.Deep

type _ Effect.t += Choose : bool Effect.t
type tree = Leaf | Node of tree * int * tree

let rec make_tree height =
  if height = 0 then Leaf else let child = make_tree (height - 1) in Node (child, height, child)

let operator x y = abs (x - 503 * y + 37) mod 1009

let state = ref 0

let rec explore = function
  | Leaf -> !state
  | Node (left, value, right) ->
    let next = if perform Choose then left else right in
    state := operator !state value;
    operator value (explore next)

(* If OCaml keeps frame pointers, a cloned stack crashes when it grows. So the stack is grown before
   the first clone, which costs the clones nothing: they copy only the part in use. *)
let rec grow_stack frames = if frames = 0 then 0 else 1 + grow_stack (frames - 1)

let paths tree =
  match ignore (grow_stack 100); explore tree with
  | result -> [result]
  | effect Choose, k ->
    let left = continue (Multicont.Deep.clone_continuation k) true in
    left @ continue k false

let () =
  let n = int_of_string Sys.argv.(1) in
  let tree = make_tree n in
  for _ = 1 to 10 do state := List.fold_left Int.max 0 (paths tree) done;
  Printf.printf "%d\n" !state

// The same task as ../helium/tree_explore.he.
module tree_explore

import std/os/env

effect ctl choose() : bool

type tree
  Leaf
  Node(left : tree, value : int, right : tree)

fun make-tree(height : int) : div tree
  if height == 0 then Leaf else
    val child = make-tree(height - 1)
    Node(child, height, child)

fun operator(x : int, y : int) : int
  abs(x - 503 * y + 37) % 1009

fun run(root : tree) : div int
  var state := 0
  fun explore(t : tree)
    match t
      Leaf -> state
      Node(l, v, r) ->
        val next = if choose() then l else r
        state := operator(state, v)
        operator(v, explore(next))
  fun paths()
    with handler
      return(result) [result]
      ctl choose() resume(True) ++ resume(False)
    explore(root)
  repeat(10)
    state := paths().foldl(0, fn(a : int, b : int) max(a, b))
  state

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(make-tree(n)))

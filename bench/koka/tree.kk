// The same task as ../helium/tree.he.
module tree

import std/os/env

type tree
  Leaf
  Node(left : tree, right : tree)

fun build(height : int) : div tree
  if height == 0 then Leaf else Node(build(height - 1), build(height - 1))

fun size(t : tree) : int
  match t
    Leaf -> 0
    Node(l, r) -> 1 + size(l) + size(r)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(size(build(n)))

// The same task as ../helium/generator.he.
module generator

import std/os/env

effect ctl yield(value : int) : ()

type tree
  Leaf
  Node(left : tree, value : int, right : tree)

rec type generator
  Done
  More(current : int, rest : (()) -> div generator)

fun make-tree(height : int) : div tree
  if height == 0 then Leaf else
    val child = make-tree(height - 1)
    Node(child, height, child)

fun walk(t : tree) : <yield,div> ()
  match t
    Leaf -> ()
    Node(l, v, r) ->
      walk(l)
      yield(v)
      walk(r)

fun generate(t : tree) : div generator
  with handler
    return(_) Done
    ctl yield(v) More(v, resume)
  walk(t)

fun add-up(total : int, g : generator) : div int
  match g
    Done -> total
    More(v, more) -> add-up(total + v, more(()))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(add-up(0, generate(make-tree(n))))

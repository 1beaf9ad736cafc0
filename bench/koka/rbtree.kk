// The same task as ../helium/rbtree.he.
module rbtree

import std/os/env

type colour
  Red
  Black

type tree
  Leaf
  Node(colour : colour, left : tree, key : int, value : bool, right : tree)

// Inlined, the rotations can reuse the node that `descend` took apart.
inline fun balance-left(l : tree, k : int, v : bool, r : tree) : tree
  match l
    Node(Red, Node(Red, a, k1, v1, b), k2, v2, c) ->
      Node(Red, Node(Black, a, k1, v1, b), k2, v2, Node(Black, c, k, v, r))
    Node(Red, a, k1, v1, Node(Red, b, k2, v2, c)) ->
      Node(Red, Node(Black, a, k1, v1, b), k2, v2, Node(Black, c, k, v, r))
    _ -> Node(Black, l, k, v, r)

inline fun balance-right(l : tree, k : int, v : bool, r : tree) : tree
  match r
    Node(Red, Node(Red, a, k1, v1, b), k2, v2, c) ->
      Node(Red, Node(Black, l, k, v, a), k1, v1, Node(Black, b, k2, v2, c))
    Node(Red, a, k1, v1, Node(Red, b, k2, v2, c)) ->
      Node(Red, Node(Black, l, k, v, a), k1, v1, Node(Black, b, k2, v2, c))
    _ -> Node(Black, l, k, v, r)

fun descend(t : tree, new-key : int, new-value : bool) : tree
  match t
    Leaf -> Node(Red, Leaf, new-key, new-value, Leaf)
    Node(Red, l, k, v, r) ->
      if new-key < k then Node(Red, descend(l, new-key, new-value), k, v, r)
      elif new-key > k then Node(Red, l, k, v, descend(r, new-key, new-value))
      else Node(Red, l, new-key, new-value, r)
    Node(Black, l, k, v, r) ->
      if new-key < k then balance-left(descend(l, new-key, new-value), k, v, r)
      elif new-key > k then balance-right(l, k, v, descend(r, new-key, new-value))
      else Node(Black, l, new-key, new-value, r)

fun insert(t : tree, new-key : int, new-value : bool) : tree
  match descend(t, new-key, new-value)
    Node(_, l, k, v, r) -> Node(Black, l, k, v, r)
    Leaf -> Leaf

fun fold-tree(t : tree, acc : a, f : (a, int, bool) -> a) : a
  match t
    Leaf -> acc
    Node(_, l, k, v, r) -> fold-tree(r, f(fold-tree(l, acc, f), k, v), f)

fun build(n : int, t : tree) : div tree
  if n == 0 then t else build(n - 1, insert(t, n - 1, (n - 1) % 10 == 0))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  val t = build(n, Leaf)
  println(fold-tree(t, 0, fn(total : int, _, marked) if marked then total + 1 else total))

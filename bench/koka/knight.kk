// The same task as ../helium/knight.he.
module knight

import std/os/env

// Koka's library has no set or queue, so here are a red-black tree and a pair of lists.
type colour
  Red
  Black

type set
  Leaf
  Node(colour : colour, left : set, key : int, right : set)

fun has(^s : set, wanted : int) : bool
  match s
    Leaf -> False
    Node(_, l, k, r) ->
      if wanted < k then l.has(wanted) elif wanted > k then r.has(wanted) else True

inline fun balance-left(l : set, k : int, r : set) : set
  match l
    Node(Red, Node(Red, a, i, b), j, c) -> Node(Red, Node(Black, a, i, b), j, Node(Black, c, k, r))
    Node(Red, a, i, Node(Red, b, j, c)) -> Node(Red, Node(Black, a, i, b), j, Node(Black, c, k, r))
    _ -> Node(Black, l, k, r)

inline fun balance-right(l : set, k : int, r : set) : set
  match r
    Node(Red, Node(Red, a, i, b), j, c) -> Node(Red, Node(Black, l, k, a), i, Node(Black, b, j, c))
    Node(Red, a, i, Node(Red, b, j, c)) -> Node(Red, Node(Black, l, k, a), i, Node(Black, b, j, c))
    _ -> Node(Black, l, k, r)

// The key must be new.
fun descend(s : set, new : int) : set
  match s
    Leaf -> Node(Red, Leaf, new, Leaf)
    Node(Red, l, k, r) ->
      if new < k then Node(Red, l.descend(new), k, r) else Node(Red, l, k, r.descend(new))
    Node(Black, l, k, r) ->
      if new < k then balance-left(l.descend(new), k, r) else balance-right(l, k, r.descend(new))

fun insert(s : set, new : int) : set
  match s.descend(new)
    Node(_, l, k, r) -> Node(Black, l, k, r)
    Leaf -> Leaf

struct square(column : int, row : int, distance : int)

val jumps = [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)]

fun is-open(side : int, x : int, y : int) : bool
  x >= 0 && y >= 0 && x < side && y < side && (x * x + 3 * y) % 11 != 5

fun visit(side : int, ^from : square, ^ways : list<(int, int)>, seen : set, back : list<square>)
  match ways
    Nil -> (seen, back)
    Cons((dx, dy), others) ->
      val x = from.column + dx
      val y = from.row + dy
      if !is-open(side, x, y) || seen.has(x * side + y) then visit(side, from, others, seen, back)
      else
        val reached = Square(x, y, from.distance + 1)
        visit(side, from, others, seen.insert(x * side + y), Cons(reached, back))

fun search(side : int, seen : set, front : list<square>, back : list<square>, total : int) : div int
  match front
    Nil -> if back.is-nil then total else search(side, seen, back.reverse, Nil, total)
    Cons(here, others) ->
      val (now-seen, now-back) = visit(side, here, jumps, seen, back)
      search(side, now-seen, others, now-back, total + here.distance)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(search(n, Leaf.insert(0), [Square(0, 0, 0)], Nil, 0))

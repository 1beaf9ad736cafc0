// The same task as ../helium/nqueens.he.
module nqueens

import std/os/env

effect search
  ctl pick(rows : int) : int
  final ctl fail() : a

fun is-safe(row : int, distance : int, ^queens : list<int>) : bool
  match queens
    Nil -> True
    Cons(q, rest) ->
      if row != q && row != q + distance && row != q - distance
        then is-safe(row, distance + 1, rest)
        else False

fun place(size : int, column : int) : <search,div> list<int>
  if column == 0 then Nil else
    val queens = place(size, column - 1)
    val row = pick(size)
    if is-safe(row, 1, queens) then Cons(row, queens) else fail()

fun count-solutions(size : int) : div int
  with handler
    return(_) 1
    final ctl fail() 0
    ctl pick(rows)
      fun from(row : int, total : int) : div int
        if row == rows then total + resume(row) else from(row + 1, total + resume(row))
      from(1, 0)
  place(size, size)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(count-solutions(n))

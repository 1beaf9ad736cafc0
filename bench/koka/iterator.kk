// The same task as ../helium/iterator.he.
module iterator

import std/os/env

effect fun emit(value : int) : ()

fun emit-range(low : int, high : int) : <emit,div> ()
  if low <= high then
    emit(low)
    emit-range(low + 1, high)

fun run(n : int) : div int
  var total := 0
  with fun emit(x) total := total + x
  emit-range(0, n)
  total

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

// The same task as ../helium/reader.he.
module reader

import std/os/env

effect fun ask() : int

fun accumulate(times : int, total : int) : <ask,div> int
  if times == 0 then total else accumulate(times - 1, total + ask())

fun run(n : int) : div int
  with fun ask() 1
  accumulate(n, 42)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

// The same task as ../helium/fib.he.
module fib

import std/os/env

fun fib(n : int) : div int
  if n < 2 then n else fib(n - 1) + fib(n - 2)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(fib(n))

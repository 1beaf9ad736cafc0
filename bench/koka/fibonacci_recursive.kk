// The same task as ../helium/fibonacci_recursive.he.
module fibonacci_recursive

import std/os/env

fun fibonacci(n : int) : div int
  if n == 0 then 0
  elif n == 1 then 1
  else fibonacci(n - 1) + fibonacci(n - 2)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(fibonacci(n))

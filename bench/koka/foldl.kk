// The same task as ../helium/foldl.he.
module foldl

import std/os/env

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(list(0, n - 1).foldl(0, fn(total : int, x : int) total + x))

// The same task as ../helium/foldr.he.
module foldr

import std/os/env

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(list(0, n - 1).foldr(0, fn(x : int, total : int) x + total))

// The same task as ../helium/even_odd.he.
module even_odd

import std/os/env

fun even(n : int) : div bool
  if n == 0 then True else odd(n - 1)

fun odd(n : int) : div bool
  if n == 0 then False else even(n - 1)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(if even(n) then 1 else 0)

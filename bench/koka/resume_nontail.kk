// The same task as ../helium/resume_nontail.he.
module resume_nontail

import std/os/env

effect ctl operator(x : int) : ()

fun loop(i : int, initial : int) : <operator,div> int
  if i == 0 then initial else
    operator(i)
    loop(i - 1, initial)

fun run(n : int, initial : int) : div int
  with ctl operator(x)
    val y = resume(())
    abs(x - 503 * y + 37) % 1009
  loop(n, initial)

fun again(times : int, n : int, value : int) : div int
  if times == 0 then value else again(times - 1, n, run(n, value))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(again(1000, n, 0))

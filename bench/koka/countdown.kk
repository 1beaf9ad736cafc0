// The same task as ../helium/countdown.he.
module countdown

import std/os/env

effect state
  fun get() : int
  fun put(value : int) : ()

fun countdown() : <state,div> int
  val i = get()
  if i == 0 then i else
    put(i - 1)
    countdown()

fun run(n : int) : div int
  var s := n
  with handler
    fun get() s
    fun put(value) s := value
  countdown()

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

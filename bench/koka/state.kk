// The same task as ../helium/state.he.
module state

import std/os/env

effect state
  fun get() : int
  fun put(value : int) : ()

fun increment(times : int) : <state,div> int
  if times == 0 then get() else
    put(get() + 1)
    increment(times - 1)

fun run(n : int) : div int
  var s := 42
  with handler
    fun get() s
    fun put(value) s := value
  increment(n)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

// The same task as ../helium/reader_state.he.
module reader_state

import std/os/env

effect fun ask() : int

effect state
  fun get() : int
  fun put(value : int) : ()

fun accumulate(times : int) : <ask,state,div> int
  if times == 0 then get() else
    put(get() + ask())
    accumulate(times - 1)

fun run(n : int) : div int
  var s := 42
  with fun ask() 2
  with handler
    fun get() s
    fun put(value) s := value
  accumulate(n)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

// The same task as ../helium/parsing_dollars.he.
module parsing_dollars

import std/os/env

effect fun read() : int
effect fun emit(count : int) : ()
effect stop
  final ctl stop() : a

val newline = 10
val dollar = 36

fun parse(count : int) : <read,emit,stop,div> ()
  val c = read()
  if c == dollar then parse(count + 1)
  elif c == newline then
    emit(count)
    parse(0)
  else stop()

fun feed(last-line : int, action : () -> <read,emit,stop,div> ()) : <emit,stop,div> ()
  var line := 0
  var left := 0
  with fun read()
    if line > last-line then stop()
    elif left == 0 then
      line := line + 1
      left := line
      newline
    else
      left := left - 1
      dollar
  action()

fun until-stop(action : () -> <emit,stop,div> ()) : <emit,div> ()
  with final ctl stop() ()
  action()

fun add-up(action : () -> <emit,div> ()) : div int
  var total := 0
  with fun emit(count) total := total + count
  action()
  total

fun count-dollars(n : int) : div int
  with add-up
  with until-stop
  with feed(n)
  parse(0)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(count-dollars(n))

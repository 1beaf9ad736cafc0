// The same task as ../helium/triples.he.
module triples

import std/os/env

effect search
  ctl flip() : bool
  final ctl fail() : a

val modulus = 1000000007

fun hash((a, b, c) : (int, int, int)) : int
  (53 * a + 2809 * b + 148877 * c) % modulus

fun choice(n : int) : <search,div> int
  if n < 1 then fail()
  elif flip() then n
  else choice(n - 1)

fun triple(n : int) : <search,div> (int, int, int)
  val a = choice(n)
  val b = choice(a - 1)
  val c = choice(b - 1)
  if a + b + c == n then (a, b, c) else fail()

fun sum-of-hashes(n : int) : div int
  with handler
    ctl flip() (resume(True) + resume(False)) % modulus
    final ctl fail() 0
  hash(triple(n))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(sum-of-hashes(n))

// The same task as ../helium/handler_sieve.he.
module handler_sieve

import std/os/env

effect fun prime(n : int) : bool

fun sum-primes(i : int, limit : int, total : int) : <prime,div> int
  if i >= limit then total
  elif prime(i) then
    with override fun prime(n) if n % i == 0 then False else prime(n)
    sum-primes(i + 1, limit, total + i)
  else sum-primes(i + 1, limit, total)

fun run(limit : int) : div int
  with fun prime(_) True
  sum-primes(2, limit, 0)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

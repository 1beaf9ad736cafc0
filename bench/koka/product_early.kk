// The same task as ../helium/product_early.he.
module product_early

import std/os/env

effect abort
  final ctl done(result : int) : a

fun product(numbers : list<int>) : abort int
  match numbers
    Nil -> 0
    Cons(n, rest) -> if n == 0 then done(0) else n * product(rest)

fun run-product(numbers : list<int>) : int
  with final ctl done(result) result
  product(numbers)

fun down-from(n : int) : div list<int>
  if n < 0 then Nil else Cons(n, down-from(n - 1))

fun again(times : int, numbers : list<int>, total : int) : div int
  if times == 0 then total else again(times - 1, numbers, total + run-product(numbers))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(again(n, down-from(1000), 0))

// The same task as ../helium/deriv.he.
module deriv

import std/os/env

type expr
  Number(n : int)
  X
  Sum(left : expr, right : expr)
  Product(left : expr, right : expr)
  Power(left : expr, right : expr)
  Log(argument : expr)

fun add(a : expr, b : expr) : div expr
  match (a, b)
    (Number(m), Number(n)) -> Number(m + n)
    (Number(0), _) -> b
    (_, Number(0)) -> a
    (_, Number(_)) -> add(b, a)
    (Number(m), Sum(Number(n), rest)) -> add(Number(m + n), rest)
    (_, Sum(Number(n), rest)) -> add(Number(n), add(a, rest))
    (Sum(f, g), _) -> add(f, add(g, b))
    _ -> Sum(a, b)

fun multiply(a : expr, b : expr) : div expr
  match (a, b)
    (Number(m), Number(n)) -> Number(m * n)
    (Number(0), _) -> a
    (_, Number(0)) -> b
    (Number(1), _) -> b
    (_, Number(1)) -> a
    (_, Number(_)) -> multiply(b, a)
    (Number(m), Product(Number(n), rest)) -> multiply(Number(m * n), rest)
    (_, Product(Number(n), rest)) -> multiply(Number(n), multiply(a, rest))
    (Product(f, g), _) -> multiply(f, multiply(g, b))
    _ -> Product(a, b)

fun logarithm(e : expr) : expr
  match e
    Number(1) -> Number(0)
    _ -> Log(e)

fun power(base : expr, exponent : expr) : expr
  match exponent
    Number(0) -> Number(1)
    Number(1) -> base
    _ -> Power(base, exponent)

fun reciprocal(e : expr) : expr
  power(e, Number(-1))

fun derive(e : expr) : div expr
  match e
    Number(_) -> Number(0)
    X -> Number(1)
    Sum(f, g) -> add(derive(f), derive(g))
    Product(f, g) -> add(multiply(f, derive(g)), multiply(g, derive(f)))
    Power(f, g) ->
      val by-base = multiply(multiply(g, derive(f)), reciprocal(f))
      multiply(e, add(by-base, multiply(logarithm(f), derive(g))))
    Log(f) -> multiply(derive(f), reciprocal(f))

fun leaves(e : expr) : int
  match e
    Number(_) -> 1
    X -> 1
    Sum(f, g) -> leaves(f) + leaves(g)
    Product(f, g) -> leaves(f) + leaves(g)
    Power(f, g) -> leaves(f) + leaves(g)
    Log(f) -> leaves(f)

fun derive-times(n : int, e : expr) : div expr
  if n == 0 then e else derive-times(n - 1, derive(e))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(leaves(derive-times(n, Power(X, X))))

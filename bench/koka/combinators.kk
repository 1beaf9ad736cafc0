// The same task as ../helium/combinators.he.
module combinators

import std/os/env

value type outcome<a>
  Failed
  Parsed(value : a, rest : list<char>)

// A list of characters is quicker to walk than a slice of a UTF-8 string.
alias parser<a> = (list<char>) -> div outcome<a>

fun satisfy(test : char -> bool) : parser<char>
  fn(text)
    match text
      Cons(c, others) | test(c) -> Parsed(c, others)
      _ -> Failed

fun succeed(x : a) : parser<a>
  fn(text) Parsed(x, text)

fun bind(p : parser<a>, continue : a -> div parser<b>) : parser<b>
  fn(text)
    match p(text)
      Parsed(x, others) -> continue(x)(others)
      Failed -> Failed

fun or-else(p : parser<a>, q : parser<a>) : parser<a>
  fn(text)
    match p(text)
      Failed -> q(text)
      parsed -> parsed

fun several(p : parser<a>) : div parser<list<a>>
  bind(p, fn(x) bind(or-else(several(p), succeed([])), fn(xs) succeed(Cons(x, xs))))

fun symbol(c : char) : parser<char>
  satisfy(fn(d) c == d)

fun add-digit(n : int, digit : char) : int
  10 * n + digit.int - '0'.int

fun number(text : list<char>) : div outcome<int>
  bind(several(satisfy(fn(c) c.is-digit)), fn(digits) succeed(digits.foldl(0, add-digit)))(text)

fun binary(l : parser<int>, sign : char, r : parser<int>, f : (int, int) -> int) : parser<int>
  bind(l, fn(a) bind(symbol(sign), fn(_) bind(r, fn(b) succeed(f(a, b)))))

fun bracketed(inner : parser<int>) : parser<int>
  bind(symbol('('), fn(_) bind(inner, fn(x) bind(symbol(')'), fn(_) succeed(x))))

fun terms(text : list<char>) : div outcome<int>
  or-else(binary(factors, '+', terms, fn(a, b) a + b), factors)(text)

fun factors(text : list<char>) : div outcome<int>
  or-else(binary(atom, '*', factors, fn(a, b) a * b), atom)(text)

fun atom(text : list<char>) : div outcome<int>
  or-else(number, bracketed(terms))(text)

fun sample(i : int) : string
  val n = (i % 1000).show
  "(" ++ n ++ "+12)*(3+4*(" ++ n ++ "+567))+89*" ++ n

fun add-up(i : int, total : int) : div int
  if i == 0 then total else
    match terms(sample(i).list)
      Parsed(x, _) -> add-up(i - 1, total + x)
      Failed -> -1

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(add-up(n, 0))

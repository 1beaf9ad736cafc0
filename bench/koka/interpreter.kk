// The same task as ../helium/interpreter.he.
module interpreter

import std/os/env

type operator
  Add
  Subtract
  Multiply
  Divide
  Remainder

type expr
  Number(n : int)
  Variable(name : string)
  Binary(operator : operator, left : expr, right : expr)
  IfZero(test : expr, yes : expr, no : expr)
  Let(name : string, bound : expr, body : expr)
  Call(name : string, argument : expr)
  Try(body : expr, fallback : expr)

effect fun ask() : list<(string, expr)>

effect failure
  final ctl raise(message : string) : a

fun look-up(^wanted : string, ^table : list<(string, a)>) : failure a
  match table
    Cons((key, found), rest) -> if key == wanted then found else look-up(wanted, rest)
    Nil -> raise("unbound: " ++ wanted)

fun calculate(op : operator, a : int, b : int) : failure int
  match op
    Add -> a + b
    Subtract -> a - b
    Multiply -> a * b
    Divide -> if b == 0 then raise("division by zero") else a / b
    Remainder -> if b == 0 then raise("division by zero") else a % b

fun eval(env : list<(string, int)>, e : expr) : <ask,failure,div> int
  match e
    Number(i) -> i
    Variable(v) -> look-up(v, env)
    Binary(op, l, r) -> calculate(op, eval(env, l), eval(env, r))
    IfZero(t, a, b) -> eval(env, if eval(env, t) == 0 then a else b)
    Let(v, a, b) -> eval(Cons((v, eval(env, a)), env), b)
    Call(f, a) ->
      val definition = look-up(f, ask())
      eval([("x", eval(env, a))], definition)
    Try(a, b) ->
      with override final ctl raise(_) eval(env, b)
      eval(env, a)

val x = Variable("x")
val predecessor = Binary(Subtract, x, Number(1))
val halved = Binary(Divide, x, Number(2))
val tripled = Binary(Add, Binary(Multiply, Number(3), x), Number(1))
val successor = IfZero(Binary(Remainder, x, Number(2)), halved, tripled)
val go-on = Let("y", Call("next", x), Binary(Add, Number(1), Call("steps", Variable("y"))))
val steps = IfZero(Try(Binary(Divide, x, predecessor), Number(0)), Number(0), go-on)
val all-steps = IfZero(x, Number(0), Binary(Add, Call("steps", x), Call("total", predecessor)))

fun run(size : int) : div int
  val definitions = [("next", successor), ("steps", steps), ("total", all-steps)]
  with final ctl raise(_) (-1)
  with fun ask() definitions
  eval([], Call("total", Number(size)))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(run(n))

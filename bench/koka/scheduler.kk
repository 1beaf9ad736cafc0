// The same task as ../helium/scheduler.he.
module scheduler

import std/os/env

// Each task runs to its next operation and hands the rest of itself to the loop.
rec type step
  Finished
  Yielded(rest : (()) -> div step)
  Spawned(started : (()) -> div step, rest : (()) -> div step)

alias ready = (()) -> div step

effect task
  ctl yield() : ()
  ctl spawn(child : ready) : ()

fun start(body : () -> <task,div> ()) : div step
  with handler
    return(_) Finished
    ctl yield() Yielded(resume)
    ctl spawn(child) Spawned(child, resume)
  body()

// The queue is `front`, followed by `back` in reverse.
fun schedule(s : step, front : list<ready>, back : list<ready>, yields : int) : div int
  match s
    Yielded(k) -> schedule(Finished, front, Cons(k, back), yields + 1)
    Spawned(child, k) -> schedule(k(()), front, Cons(child, back), yields)
    Finished -> match front
      Cons(k, others) -> schedule(k(()), others, back, yields)
      Nil -> if back.is-nil then yields else schedule(Finished, back.reverse, Nil, yields)

fun work(rounds : int) : <task,div> ()
  if rounds > 0 then
    yield()
    work(rounds - 1)

fun worker(me : int, tasks : int) : <task,div> ()
  if 2 * me <= tasks then spawn(fn(_) start(fn() worker(2 * me, tasks)))
  if 2 * me + 1 <= tasks then spawn(fn(_) start(fn() worker(2 * me + 1, tasks)))
  work(100)

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(schedule(start(fn() worker(1, n)), Nil, Nil, 0))

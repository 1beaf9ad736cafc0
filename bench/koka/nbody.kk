// The same task as ../helium/nbody.he.
module nbody

import std/os/env
import std/num/float64

value struct vec(x : float64, y : float64, z : float64)
struct body(mass : float64, position : vec, velocity : vec)

fun plus(a : vec, b : vec) : vec
  Vec(a.x + b.x, a.y + b.y, a.z + b.z)

fun minus(a : vec, b : vec) : vec
  Vec(a.x - b.x, a.y - b.y, a.z - b.z)

fun scale(k : float64, a : vec) : vec
  Vec(k * a.x, k * a.y, k * a.z)

fun square(a : vec) : float64
  a.x * a.x + a.y * a.y + a.z * a.z

val tick = 0.001

// A loop, because `foldl` would box the total at every step.
fun pull(here : vec, total : vec, ^bodies : list<body>) : vec
  match bodies
    Nil -> total
    Cons(Body(m, there, _), others) ->
      val offset = minus(there, here)
      val d = square(offset) + 0.01
      pull(here, plus(total, scale(m / (d * sqrt(d)), offset)), others)

fun move(bodies : list<body>, b : body) : body
  val v = plus(b.velocity, scale(tick, pull(b.position, Vec(0.0, 0.0, 0.0), bodies)))
  Body(b.mass, plus(b.position, scale(tick, v)), v)

fun simulate(steps : int, bodies : list<body>) : div list<body>
  if steps == 0 then bodies else simulate(steps - 1, bodies.map(fn(b) move(bodies, b)))

fun planet(i : int) : body
  val r = (i + 1).float64
  Body(0.0001, Vec(r, 0.0, 0.01 * r), Vec(0.0, 1.0 / sqrt(r), 0.0))

fun inertia(bodies : list<body>) : float64
  bodies.foldl(0.0, fn(total : float64, b : body) total + b.mass * square(b.position))

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  val sun = Body(1.0, Vec(0.0, 0.0, 0.0), Vec(0.0, 0.0, 0.0))
  val bodies = simulate(n, Cons(sun, list(0, 6).map(planet)))
  println(floor(1.0e6 * inertia(bodies)).int)

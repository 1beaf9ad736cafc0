// The same task as ../helium/knapsack.he.
module knapsack

import std/os/env

fun item(i : int) : (int, int)
  (1 + (i * 7919) % 97, 1 + (i * 104729) % 1009)

fun solve(items : list<(int, int)>, capacity : int) : <exn,div> int
  var best := vector(capacity + 1, 0)
  fun consider(room : int, weight : int, value : int)
    if room >= weight then
      val taken = best[room - weight] + value
      if taken > best[room] then best[room] := taken
      consider(room - 1, weight, value)
  items.foreach fn((weight, value))
    consider(capacity, weight, value)
  best[capacity]

pub fun main()
  val n = get-args().head("").parse-int.default(5)
  println(solve(list(0, n - 1).map(item), 10 * n))

#lang algeff
-- A clause runs outside its handler, and its variables shadow others.
let x = 1 in let k = 2 in
handle
  handle Ask +(x, k) with | Ask x k -> k Ask +(x, 1) | return k -> +(k, x) end
with | Ask x k -> k *(x, 10) | return x -> x end
-- expect: 41

#lang algeff
-- A resumption keeps the lifts that it captured.
handle
  handle
    handle lift Ask +(Pause 0, Ask 0) with | Ask u k -> k 1 | return x -> x end
  with | Pause u k -> +(k 10, k 20) | return x -> x end
with | Ask u k -> k 100 | return x -> x end
-- expect: 230

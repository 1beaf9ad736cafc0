#lang algeff
-- Two handlers of one operation give it different types.
handle
  handle if Ask 0 then lift Ask (Ask true) else 0 end
  with | Ask n k -> k ==(n, 0) | return x -> x end
with | Ask b k -> k if b then 7 else 8 end | return x -> x end
-- expect: 7

#lang algeff
-- An operation crosses a handler that lacks it, and a lift of another operation.
handle
  handle +(lift Inner (Outer 1), Inner 2) with | Inner x k -> k *(x, 10) | return x -> x end
with | Outer x k -> +(k x, k 100) | return x -> x end
-- expect: 141

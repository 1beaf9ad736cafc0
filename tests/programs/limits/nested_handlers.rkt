#lang algeff
-- Handlers that nest for ever reach the limit.
-- flags: --max-memory=4M
letrec nest n =
  handle +(Tick n, lift Tick (nest n)) with | Tick n k -> +(1, k n) | return x -> x end in
nest 0
-- status: 2
-- stderr: out of memory

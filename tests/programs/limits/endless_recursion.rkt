#lang algeff
-- Endless recursion reaches the limit.
-- flags: --max-memory=4M
letrec climb n = +(1, climb n) in climb 0
-- status: 2
-- stderr: out of memory

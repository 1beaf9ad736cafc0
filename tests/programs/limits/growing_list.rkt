#lang algeff
-- A list that grows for ever reaches the limit.
-- flags: --max-memory=4M
letrec grow xs = grow cons(0, xs) in +(1, grow nil())
-- status: 2
-- stderr: out of memory

#lang algeff
-- A shallow clause may go round a loop with a tail call.
-- flags: --max-memory=1M
letrec count i = if <=(i, 100000) then count +(i, Y 0) else i end in
letrec pull a = shallow handle a 1 with | Y u k -> pull k | return x -> x end in
pull (λ u count 0)
-- expect: 100001

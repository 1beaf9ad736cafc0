#lang algeff
tl(tl(cons(1, nil())))
-- status: 2
-- stderr: empty_tail.rkt:2:1
-- stderr: tl of an empty list

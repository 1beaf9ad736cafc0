#lang algeff
cons(λ x x, cons(λ x +(x, 1), nil()))
-- expect: '(<fun> <fun>)

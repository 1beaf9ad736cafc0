#lang algeff
(λx x) 1
-- error 2:2: unbound variable `λx`

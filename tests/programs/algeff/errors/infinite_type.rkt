#lang algeff
λ x x x
-- error 2:7: is expected

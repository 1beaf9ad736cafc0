#lang algeff
handle 1 with | A x x -> 1 | return x -> x end
-- error 2:21: both the argument and the resumption

#lang algeff
λ f cons(lift Ask (f (Ask 1)), nil())
-- hvmc: --types
-- expect: (a -> {Ask : Num => a, b} c) -> {Ask : d => e, Ask : Num => a, b} List c ! {}

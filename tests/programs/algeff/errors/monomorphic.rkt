#lang algeff
let id = λ x x in if id true then id 1 else 2 end
-- error 2:38: this has type `Num`, but `Bool` is expected

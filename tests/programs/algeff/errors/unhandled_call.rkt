#lang algeff
let f = λ x Ask +(x, 1) in f 1
-- error 2:28: needs the row `{Ask : Num => a, b}`, but runs in `{}`

#lang algeff
let f = λ x x in handle f 1 with | A x k -> 0 | return x -> f x end
-- error 2:61: this call needs the row

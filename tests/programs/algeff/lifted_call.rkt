#lang algeff
let double = λ x *(x, 2) in
double handle lift Ask (double 5) with | Ask u k -> k u | return x -> +(x, 1) end
-- expect: 22

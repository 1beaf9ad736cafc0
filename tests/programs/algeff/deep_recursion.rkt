#lang algeff
letrec sum n = if ==(n, 0) then 0 else +(Ask n, sum -(n, 1)) end in
handle sum 100000 with | Ask n k -> k n | return x -> x end
-- expect: 5000050000

#lang algeff
letrec fact n = if ==(n, 0) then 1 else *(n, fact -(n, 1)) end in fact 21
-- status: 2
-- stderr: product_overflows.rkt:2:41
-- stderr: the result overflows 63 bits

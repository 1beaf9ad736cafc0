#lang algeff
let n = -(0, 4611686018427387903) in +(n, n)
-- status: 2
-- stderr: negative_sum_overflows.rkt:2:38
-- stderr: the result overflows 63 bits

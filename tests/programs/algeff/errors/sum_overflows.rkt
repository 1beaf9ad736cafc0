#lang algeff
let unused = +(4611686018427387903, 1) in 0
-- status: 2
-- stderr: sum_overflows.rkt:2:14
-- stderr: the result overflows 63 bits

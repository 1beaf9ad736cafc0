#lang algeff
-(4611686018427387903, -(0, 1))
-- status: 2
-- stderr: difference_overflows.rkt:2:1
-- stderr: the result overflows 63 bits

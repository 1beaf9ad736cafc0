#lang algeff
+(1, 4611686018427387904)
-- error 2:6: overflows 63 bits

#lang algeff
+(1)
-- error 2:1: `+` takes 2 operands, not 1

#lang algeff
shallow handle +(A 0, 1) with | A x k -> k 1 | return x -> x end
-- error 2:42: this call needs the row

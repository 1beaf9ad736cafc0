#lang algeff
handle 1 with | return x -> +(x, 1) end
-- expect: 2

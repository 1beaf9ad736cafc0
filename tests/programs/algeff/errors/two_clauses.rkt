#lang algeff
handle 1 with | A x k -> 1 | A x k -> 2 | return x -> x end
-- error 2:30: two clauses for `A`

#lang algeff
-- Resumptions that are copied and never finish reach the limit.
-- flags: --max-memory=4M
letrec spin n = spin (Fork n) in
handle spin 0 with | Fork n k -> +(k n, k n) | return x -> x end
-- status: 2
-- stderr: out of memory

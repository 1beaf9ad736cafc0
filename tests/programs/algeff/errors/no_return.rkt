#lang algeff
handle 1 with | A x k -> 1 end
-- error 2:28: the last being `return`

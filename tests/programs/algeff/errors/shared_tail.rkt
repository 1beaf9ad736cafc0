#lang algeff
λ f +(handle f 0 with | A x k -> 0 | return x -> x end,
      handle f 0 with | B x k -> 0 | return x -> x end)
-- error 3:14: this call needs the row

#lang algeff
handle (λ a λ b +(*(a, 10), b)) Ask 0 1 with | Ask x k -> k 4 | return x -> x end
-- expect: 41

#lang algeff
λ x Ask x
-- expect: <fun>

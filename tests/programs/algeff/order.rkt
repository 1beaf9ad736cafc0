#lang algeff
-- The function comes before its argument, and operands go from the left.
handle (let x = Log 1 in λ y +(Log 3, Log 4)) (Log 2) with
| Log n k -> cons(n, k 0)
| return x -> nil()
end
-- expect: '(1 2 3 4)

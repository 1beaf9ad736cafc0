#lang algeff
let square = λ x +(0, *(x, x)) in
handle +(1, square Big 0) with
| Big x k -> k 4000000000
| return x -> x
end
-- status: 2
-- backtrace: in square at 2:23
-- backtrace: in the top level at 3:13
-- backtrace: under the handler of Big at 3:1
-- backtrace: in the top level at 3:1

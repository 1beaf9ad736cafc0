#lang algeff
letrec count u =
  let n = Get 0 in
  if ==(n, 0) then 0 else let u = Put -(n, 1) in +(n, count 0) end in
letrec run state = λ action
  shallow handle action 0 with
  | Get u k -> run state (λ u k state)
  | Put new k -> run new (λ u k 0)
  | return x -> x
  end in
run 100 count
-- expect: 5050

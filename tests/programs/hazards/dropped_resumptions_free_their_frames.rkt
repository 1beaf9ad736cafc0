#lang algeff
-- A clause that never resumes releases all that the abandoned frames own.
-- flags: --max-memory=512K
letrec descend depth =
  let cells = cons(depth, cons(depth, nil())) in
  if ==(depth, 0) then Quit 0 else +(descend -(depth, 1), hd(cells)) end in
letrec repeat n =
  if ==(n, 0) then 7
  else repeat -(n, handle descend 3 with | Quit u k -> 1 | return x -> x end) end in
repeat 20000
-- expect: 7

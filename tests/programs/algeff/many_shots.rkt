#lang algeff
letrec append xs = λ ys if nil?(xs) then ys else cons(hd(xs), append tl(xs) ys) end in
handle +(if Flip 0 then 10 else 20 end, if Flip 0 then 1 else 2 end) with
| Flip u k -> append (k true) (k false)
| return x -> cons(x, nil())
end
-- expect: '(11 12 21 22)

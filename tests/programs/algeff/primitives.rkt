#lang algeff
let one = cons(1, nil()) in
cons(cons(==(1, 1), cons(==(1, 2), cons(<=(2, 2), cons(<=(3, 2), cons(>=(1, 2), nil()))))),
cons(nil(),
cons(cons(nil?(one), cons(cons?(one), cons(nil?(tl(one)), cons(>=(hd(one), 1), nil())))),
nil())))
-- expect: '((true false true false false) () (false true true true))

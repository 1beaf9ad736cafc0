#lang algeff
-- Both spellings of the symbols, letters beyond ASCII, and `shallow` as an ordinary name.
let żółw_1 = fun x λ y -(x, y) in
let shallow = 2 in
handle lift Żądaj 0 with | Żądaj x k → k x | return x → żółw_1 x shallow end
-- expect: -2

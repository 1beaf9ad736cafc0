#lang algeff
-- Written out, the types of the two branches have over 4^20 parts.
λ x λ y
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
let x = λ f f x x x x in let y = λ f f y y y y in
if true then x else y end
-- expect: <fun>

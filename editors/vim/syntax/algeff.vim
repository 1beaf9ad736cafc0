" Syntax highlighting for algeff.
scriptencoding utf-8
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,?,192-255

syntax keyword algeffControl if then else end handle with return lift
syntax keyword algeffKeyword let letrec in fun λ
syntax keyword algeffBoolean true false
syntax keyword algeffPrimitive nil cons hd tl nil? cons?

syntax match algeffControl /\<shallow\ze\_s\+handle\>/
syntax match algeffLanguage /#lang\s\+algeff/
syntax match algeffOperation /\<[[:upper:]]\k*/
syntax match algeffNumber /\<\d\+/
syntax match algeffOperator /->\|→\|[=<>]=\|[-+*=|]/
syntax match algeffComment /--.*/ contains=@Spell
syntax match algeffShebang /\%^#!.*/

highlight default link algeffControl Statement
highlight default link algeffKeyword Keyword
highlight default link algeffBoolean Boolean
highlight default link algeffPrimitive Function
highlight default link algeffLanguage PreProc
highlight default link algeffOperation Type
highlight default link algeffNumber Number
highlight default link algeffOperator Operator
highlight default link algeffComment Comment
highlight default link algeffShebang Comment

let b:current_syntax = 'algeff'

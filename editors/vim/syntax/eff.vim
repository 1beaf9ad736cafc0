" Syntax highlighting for Eff.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,'
syntax sync fromstart

syntax keyword effControl if then else match with begin end handle handler finally perform check
syntax keyword effKeyword let rec and in as fun function type effect of external val
syntax keyword effOperator asr land lor lsl lsr lxor mod or
syntax keyword effBoolean true false
syntax keyword effSpecial _

syntax match effControl /\<shallow\ze\_s\+handler\=\>/
syntax match effType /\<\u\k*/
syntax match effTypeVariable /\<'[a-z_]\k*/
syntax match effNumber /\<\d[0-9_]*\%(\.[0-9_]*\)\=\%([eE][-+]\=\d[0-9_]*\)\=/
syntax match effNumber /\<\%(0[xX][0-9a-fA-F_]\+\|0[oO][0-7_]\+\|0[bB][01_]\+\)/
syntax match effOperator "::\|:=\|;;\|[-!$%&*+/<=>?@^|~][-!$%&*+./:<=>?@^|~]*"
syntax match effEscape /\\[\\'"ntbr ]/ contained
syntax region effString start=/"/ skip=/\\./ end=/"/ contains=effEscape
syntax region effComment start=/(\*/ end=/\*)/ contains=effComment,@Spell
syntax match effShebang /\%^#!.*/

highlight default link effControl Statement
highlight default link effKeyword Keyword
highlight default link effOperator Operator
highlight default link effBoolean Boolean
highlight default link effSpecial Special
highlight default link effType Type
highlight default link effTypeVariable Identifier
highlight default link effNumber Number
highlight default link effEscape SpecialChar
highlight default link effString String
highlight default link effComment Comment
highlight default link effShebang Comment

let b:current_syntax = 'eff'

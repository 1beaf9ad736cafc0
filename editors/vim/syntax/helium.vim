" Syntax highlighting for Helium.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,'
syntax sync fromstart

syntax keyword heliumControl if then elif else match with begin end handle handler return finally
syntax keyword heliumKeyword let rec and in fn data type effect signature val of forall extern
syntax keyword heliumKeyword module struct sig this
syntax keyword heliumInclude import export open include
syntax keyword heliumKind Type Effect Sig
syntax keyword heliumBoolean True False
syntax keyword heliumSpecial resume _

syntax match heliumType /\<\u\k*/
syntax match heliumInstance /`\k\+/
syntax match heliumNumber /\<\%(0[xX]\x\+\|0[oO]\o\+\|0[bB][01]\+\)/
syntax match heliumNumber /\<\d\+\%(\.\d*\)\=\%([eE][-+]\=\d\+\)\=\k\@!/
syntax match heliumOperator "[-;,=<>|&$#?!@:^.+~*/%]\+"
syntax match heliumCharacter /\k\@1<!'\%([^\\']\|\\.\|\\\w\{3,4}\)'/
syntax match heliumEscape /\\\%([\\'"ntbr ]\|\d\{3}\|x\x\x\|o\o\{3}\)/ contained
syntax region heliumString start=/"/ skip=/\\./ end=/"/ contains=heliumEscape

" Slashes that touch another operator character are an operator. In a block, they hide its end.
syntax match heliumComment "//\+[-;,=<>|&$#?!@:^.+~*/%]\@!.*" contains=@Spell
syntax region heliumBlock start=/(\*/ end=/\*)/ contains=heliumBlock,heliumHidden,@Spell
syntax match heliumHidden "//.*" contained
syntax match heliumShebang /\%^#!.*/

highlight default link heliumControl Statement
highlight default link heliumKeyword Keyword
highlight default link heliumInclude Include
highlight default link heliumKind StorageClass
highlight default link heliumBoolean Boolean
highlight default link heliumSpecial Special
highlight default link heliumType Type
highlight default link heliumInstance Identifier
highlight default link heliumNumber Number
highlight default link heliumOperator Operator
highlight default link heliumCharacter Character
highlight default link heliumEscape SpecialChar
highlight default link heliumString String
highlight default link heliumComment Comment
highlight default link heliumBlock Comment
highlight default link heliumHidden Comment
highlight default link heliumShebang Comment

let b:current_syntax = 'helium'

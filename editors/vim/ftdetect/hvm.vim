" Recognises the languages that HVM runs.
autocmd BufNewFile,BufRead *.he,*.she setlocal filetype=helium
autocmd BufNewFile,BufRead *.eff setlocal filetype=eff

" Racket has the same extension, so the file must name its language.
autocmd BufRead,BufWritePost *.rkt
      \ if match(getline(1, 50), '^\s*#lang\s\+algeff\>') >= 0 | setlocal filetype=algeff | endif

" A script without an extension is Helium.
autocmd BufRead,BufWritePost *
      \ if expand('<afile>:e') ==# '' && getline(1) =~# '^#!.*\<hvm\>'
      \ | setlocal filetype=helium | endif

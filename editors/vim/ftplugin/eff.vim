" How comments are written in Eff.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=sr:(*,mb:*,ex:*) commentstring=(*\ %s\ *)
let b:undo_ftplugin = 'setlocal comments< commentstring<'

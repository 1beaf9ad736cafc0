sources += files(
  'arena.c',
  'base.c',
  'diagnostics.c',
  'escape.c',
  'excerpt.c',
  'pages.c',
  'source.c',
  'symbol.c',
  'utf8.c',
  'vec.c',
)

sources += files(
  'algeff.c',
  'data.c',
  'infer.c',
  'lexer.c',
  'lower.c',
  'parser.c',
  'reduce.c',
  'result.c',
  'show_term.c',
  'show_type.c',
  'term.c',
  'types.c',
)

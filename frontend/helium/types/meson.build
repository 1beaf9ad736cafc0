sources += files(
  'generalise.c',
  'print.c',
  'solve.c',
  'substitute.c',
  'type.c',
  'unify.c',
)

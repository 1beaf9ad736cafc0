sources += files(
  'generalise.c',
  'names.c',
  'print.c',
  'print_pattern.c',
  'solve.c',
  'substitute.c',
  'type.c',
  'unify.c',
)

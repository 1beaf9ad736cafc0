sources += files(
  'core.c',
  'lower.c',
)

sources += files(
  'constants.c',
  'core.c',
  'kept.c',
  'lower.c',
)

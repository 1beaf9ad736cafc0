sources += files(
  'driver.c',
  'files.c',
  'memory_limit.c',
  'options.c',
  'trace.c',
)

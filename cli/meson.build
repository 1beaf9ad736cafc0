sources += files(
  'command.c',
  'driver.c',
  'files.c',
  'load.c',
  'memory_limit.c',
  'options.c',
  'trace.c',
)

subdir('repl')

sources += files(
  'command.c',
  'command_line.c',
  'driver.c',
  'files.c',
  'load.c',
  'memory_limit.c',
  'options.c',
  'profile.c',
  'standard_streams.c',
  'trace.c',
)

subdir('repl')

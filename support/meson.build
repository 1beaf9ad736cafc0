sources += files(
  'arena.c',
  'base.c',
  'c_locale.c',
  'diagnostics.c',
  'escape.c',
  'excerpt.c',
  'memory_stream.c',
  'os/cpu_timer.c',
  'os/output.c',
  'os/signal_stack.c',
  'pages.c',
  'prototype.c',
  'replace_file.c',
  'source.c',
  'symbol.c',
  'utf8.c',
  'vec.c',
)

embed = find_program('embed.py')

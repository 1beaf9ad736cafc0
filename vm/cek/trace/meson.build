sources += files(
  'dialect.c',
  'origins.c',
  'page.c',
  'stack.c',
  'text.c',
  'tracer.c',
  'values.c',
)

sources += custom_target(
  'trace-page',
  input: files('page.html', 'page.css', 'page.js'),
  output: 'bundle.c',
  command: [find_program('bundle.py'), '@OUTPUT@', '@INPUT@'],
)

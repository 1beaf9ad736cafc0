sources += files(
  'origins.c',
  'page.c',
  'stack.c',
  'text.c',
  'tracer.c',
  'values.c',
)

trace_page = custom_target(
  'trace-page',
  input: files('page.html', 'page.css', 'page.js'),
  output: 'bundle.html',
  command: [find_program('bundle.py'), '@OUTPUT@', '@INPUT@'],
)

sources += custom_target(
  'trace-page-source',
  input: trace_page,
  output: 'bundle.c',
  command: [embed, '@OUTPUT@', 'trace_page', '@INPUT@'],
)

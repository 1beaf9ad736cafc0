sources += files(
  'completion.c',
  'directives.c',
  'evaluate.c',
  'input.c',
  'keyboard.c',
  'repl.c',
  'show.c',
  'undo.c',
)

libedit = dependency('libedit', required: get_option('libedit'))
dependencies += libedit
sources += libedit.found() ? files('editor.c', 'history.c') : files('unavailable.c')

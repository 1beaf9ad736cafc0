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

# Static where it can be, since it would load three more libraries at the start of every program.
# Its description for pkg-config leaves out one of them.
is_static = get_option('static_libedit')
libedit = dependency('libedit', required: get_option('libedit'), static: is_static)
if libedit.found()
  dependencies += libedit
  dependencies += is_static ? [cc.find_library('md', required: false, static: true)] : []
endif
sources += libedit.found() ? files('editor.c', 'history.c') : files('unavailable.c')

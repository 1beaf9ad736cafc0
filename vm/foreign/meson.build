# Linked statically where it can be, so that a program which calls no C has no more to load.
libffi = dependency('libffi', required: get_option('ffi'), static: true)
if libffi.found()
  dependencies += [libffi, dependency('dl')]
  sources += files('call.c', 'functions.c', 'pointers.c')
else
  sources += files('unavailable.c')
endif

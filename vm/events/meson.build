libuv = dependency('libuv', version: '>=1.22', required: get_option('async'))
if libuv.found()
  dependencies += libuv
  sources += files('loop.c', 'sockets.c', 'timers.c')
else
  sources += files('unavailable.c')
endif

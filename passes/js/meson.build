sources += files(
  'blocks.c',
  'calls.c',
  'functions.c',
  'js.c',
  'operations.c',
  'pieces.c',
  'script.c',
  'styles.c',
)

sources += custom_target(
  'js-runtime',
  input: files(
    # These run as they load, so their order matters.
    'runtime/refusals.js',
    'runtime/streams.js',
    'runtime/node.js',
    'runtime/page.js',
    'runtime/host.js',

    'runtime/arrays.js',
    'runtime/bundles.js',
    'runtime/channels.js',
    'runtime/compare.js',
    'runtime/console.js',
    'runtime/control.js',
    'runtime/floats.js',
    'runtime/hashes.js',
    'runtime/heap.js',
    'runtime/integers.js',
    'runtime/keys.js',
    'runtime/paths.js',
    'runtime/process.js',
    'runtime/strings.js',
  ),
  output: 'runtime.c',
  command: [embed, '@OUTPUT@', 'js_runtime', '@INPUT@'],
)

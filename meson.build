project(
  'hvm',
  'c',
  version: '0.1.0',
  meson_version: '>=1.0.0',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DHVM_VERSION="@0@"'.format(meson.project_version()),
  '-fno-strict-aliasing', # objects are read through their common header
  '-fno-math-errno',
  language: 'c',
)
if get_option('plain_malloc') or get_option('b_sanitize') != 'none'
  add_project_arguments('-DHVM_PLAIN_MALLOC', language: 'c')
endif
if get_option('fuzzers')
  add_project_arguments(
    '-fsanitize=fuzzer-no-link',
    '-fno-sanitize-recover=all',
    '-gline-tables-only',
    '-DHVM_FUZZING',
    '-D_Exit=exit', # libFuzzer saves the input only if exit handlers run
    language: 'c',
  )
endif

cc.has_header('uthash.h', required: true)
dependencies = [cc.find_library('m'), dependency('threads')]
# mimalloc replaces malloc, which would hide every allocation from the sanitizers.
if not get_option('plain_malloc') and get_option('b_sanitize') == 'none'
  dependencies += cc.find_library('mimalloc', has_headers: 'mimalloc.h')
endif

sources = []
subdir('support')
subdir('ir')
subdir('gc')
subdir('vm')
subdir('passes')
subdir('frontend')
subdir('lib')
subdir('cli')

hvm_library = static_library(
  'hvm',
  sources,
  library_source,
  dependencies: dependencies,
  link_whole: interpreter,
)
hvm_dep = declare_dependency(
  link_with: hvm_library,
  include_directories: '.',
  dependencies: dependencies,
)

hvmc = executable('hvmc', 'cli/hvmc.c', dependencies: hvm_dep, install: true)
hvm = executable(
  'hvm',
  'cli/hvm.c',
  'support/os/signal_hooks.c',
  dependencies: hvm_dep,
  install: true,
)

subdir('packaging')
subdir('editors')
subdir('tests')

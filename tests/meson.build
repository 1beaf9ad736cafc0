# Unit and command tests, for `meson test`. The program tests are run by run_programs.py.
unit_sources = files(
  'unit/diagnostics_test.c',
  'unit/heap_test.c',
  'unit/lexer_test.c',
  'unit/memory_limit_test.c',
  'unit/parser_test.c',
  'unit/primitives_test.c',
  'unit/source_test.c',
  'unit/support_test.c',
  'unit/verifier_test.c',
)

criterion_dep = dependency('criterion', required: false, disabler: true)
unit_tests = executable(
  'unit-tests',
  unit_sources,
  dependencies: [hvm_dep, criterion_dep],
  build_by_default: false,
)
test('unit', unit_tests, timeout: 120)

test('layers', find_program('test_check_layers.py'), timeout: 120)
subdir('libfuzzer')

test(
  'commands',
  find_program('test_commands.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: [hvm, hvmc],
  timeout: 600,
)

test(
  'limits',
  find_program('test_limits.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: [hvm, hvmc],
  timeout: 600,
)

test(
  'eff-limits',
  find_program('test_eff_limits.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: [hvm, hvmc],
  timeout: 600,
)

test(
  'trace',
  find_program('test_trace.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: hvm,
  timeout: 600,
)

test(
  'files',
  find_program('test_files.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: hvm,
  timeout: 600,
)

test(
  'streams',
  find_program('test_streams.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: hvm,
  timeout: 600,
)

# The test builds this itself; the target gives clang-tidy its command.
shared_module('foreign', 'foreign/library.c', build_by_default: false)
if libffi.found()
  test(
    'foreign',
    find_program('test_foreign.py'),
    env: {'HVM_BUILD': meson.project_build_root()},
    depends: [hvm, hvmc],
    timeout: 600,
  )
endif

test(
  'repl',
  find_program('test_repl.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: hvm,
  timeout: 600,
)

if libuv.found()
  test(
    'server',
    find_program('test_server.py'),
    env: {'HVM_BUILD': meson.project_build_root()},
    depends: [hvm, hvmc],
    timeout: 600,
  )
endif

test(
  'js',
  find_program('test_js.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: [hvm, hvmc],
  timeout: 600,
)

test(
  'install',
  find_program('test_install.py'),
  env: {'HVM_BUILD': meson.project_build_root()},
  depends: [hvm, hvmc],
  timeout: 600,
)

test('editors', find_program('test_editors.py'), timeout: 600)

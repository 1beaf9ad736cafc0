# Unit and command tests, for `meson test`. The program tests are run by run_programs.py.
unit_sources = files(
  'unit/diagnostics_test.c',
  'unit/heap_test.c',
  'unit/lexer_test.c',
  'unit/memory_limit_test.c',
  'unit/parser_test.c',
  'unit/primitives_test.c',
  'unit/results_test.c',
  'unit/shapes_test.c',
  'unit/source_test.c',
  'unit/support_test.c',
  'unit/verifier_test.c',
)
if zydis.found()
  unit_sources += files('unit/lir_test.c')
endif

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

# The tests of C calls build these themselves; the target gives clang-tidy their commands.
shared_module('foreign', 'foreign/library.c', 'foreign/ticker.c', build_by_default: false)

scripts = [
  'commands',
  'editors',
  'eff_limits',
  'files',
  'install',
  'js',
  'large',
  'limits',
  'links',
  'memory',
  'passes',
  'profile',
  'repl',
  'streams',
  'trace',
]
scripts += libffi.found() ? ['foreign', 'signal_handlers'] : []
scripts += libuv.found() ? ['server'] : []
scripts += zydis.found() ? ['native'] : []
foreach name : scripts
  test(
    name,
    find_program('test_' + name + '.py'),
    env: {'HVM_BUILD': meson.project_build_root()},
    depends: [hvm, hvmc],
    timeout: 600,
  )
endforeach

sources += files(
  'backtrace.c',
  'bytecode.c',
  'cek/cek.c',
  'cek/scopes.c',
  'cek/unwind.c',
  'check.c',
  'control.c',
  'disassembler.c',
  'fiber.c',
  'hbc.c',
  'interp/shapes.c',
  'interp/threader.c',
  'machine.c',
  'primitives/channel.c',
  'primitives/control.c',
  'primitives/compare.c',
  'primitives/directories.c',
  'primitives/files.c',
  'primitives/floats.c',
  'primitives/hashes.c',
  'primitives/io.c',
  'primitives/keys.c',
  'primitives/numbers.c',
  'primitives/outcome.c',
  'primitives/process.c',
  'primitives/sequences.c',
  'primitives/stops.c',
  'primitives/stream.c',
  'primitives/session.c',
  'primitives/table.c',
  'primitives/text.c',
  'profile/instrument.c',
  'profile/profile.c',
  'profile/report.c',
  'results.c',
  'run.c',
  'runtime.c',
  'segments.c',
  'unwind.c',
)

# gcc would otherwise merge the handlers' dispatches, which defeats branch prediction.
interpreter_args = cc.get_supported_arguments('-fno-gcse', '-fno-crossjumping', '-fno-tree-vectorize')
if get_option('fuzzers') # they run no code, and instrumenting this file takes clang minutes
  interpreter_args += ['-fno-sanitize=all', '-O0']
endif
interpreter = static_library(
  'interpreter',
  'interp/interp.c',
  c_args: interpreter_args,
  include_directories: '..',
)

subdir('cek/trace')
subdir('events')
subdir('foreign')
subdir('native')

zydis = cc.find_library(
  'Zydis',
  has_headers: 'Zydis/Encoder.h',
  required: get_option('native').require(host_machine.cpu_family() == 'x86_64'),
)
if zydis.found()
  dependencies += zydis
  sources += files(
    'allocate/frame.c',
    'allocate/layout.c',
    'allocate/liveness.c',
    'allocate/moves.c',
    'allocate/scan.c',
    'allocate/slots.c',
    'code_space.c',
    'compile.c',
    'expand/control.c',
    'expand/expand.c',
    'expand/objects.c',
    'expand/primitives.c',
    'expand/stubs.c',
    'lift/arithmetic.c',
    'lift/calls.c',
    'lift/flow.c',
    'lift/lift.c',
    'lift/objects.c',
    'lir/builder.c',
    'lir/graph.c',
    'lir/printer.c',
    'lir/verifier.c',
    'native.c',
    'optimise/clean.c',
    'optimise/fold.c',
    'optimise/loops.c',
    'optimise/number.c',
    'optimise/optimise.c',
    'optimise/ranges.c',
    'optimise/selects.c',
    'optimise/unshare.c',
    'x64/assembler.c',
    'x64/emit.c',
    'x64/instructions.c',
    'x64/listing.c',
    'x64/select.c',
    'x64/stubs.c',
  )
else
  sources += files('unavailable.c')
endif

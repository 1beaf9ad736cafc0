zydis = cc.find_library(
  'Zydis',
  has_headers: 'Zydis/Encoder.h',
  required: get_option('native').require(host_machine.cpu_family() == 'x86_64'),
)
if zydis.found()
  dependencies += zydis
  sources += files(
    'code_space.c',
    'flow.c',
    'native.c',
    'x64/arithmetic.c',
    'x64/assembler.c',
    'x64/branches.c',
    'x64/calls.c',
    'x64/edges.c',
    'x64/listing.c',
    'x64/objects.c',
    'x64/places.c',
    'x64/release.c',
    'x64/runtime_calls.c',
    'x64/stubs.c',
    'x64/translate.c',
  )
else
  sources += files('unavailable.c')
endif

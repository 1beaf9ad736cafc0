sources += files(
  'balance.c',
  'builder.c',
  'ir.c',
  'ownership.c',
  'primitives.c',
  'printer.c',
  'tail_calls.c',
  'verifier.c',
)

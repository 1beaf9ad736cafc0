sources += files(
  'balance.c',
  'builder.c',
  'census.c',
  'ir.c',
  'liveness.c',
  'ownership.c',
  'primitives.c',
  'printer.c',
  'reach.c',
  'rewrite.c',
  'tail_calls.c',
  'verifier.c',
)

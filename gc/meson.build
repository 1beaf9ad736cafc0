sources += files(
  'heap.c',
  'object.c',
)

sources += files('coverage.c', 'match.c', 'matrix.c')
subdir('algeff')
subdir('eff')
subdir('helium')

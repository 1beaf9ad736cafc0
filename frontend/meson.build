sources += files('coverage.c', 'frontend.c', 'match.c', 'matrix.c', 'session.c')
subdir('algeff')
subdir('eff')
subdir('helium')

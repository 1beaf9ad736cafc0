sources += files('coverage.c', 'frontend.c', 'links.c', 'match.c', 'matrix.c', 'session.c', 'stray.c')
subdir('algeff')
subdir('eff')
subdir('helium')

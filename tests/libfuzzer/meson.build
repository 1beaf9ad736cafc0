# libFuzzer targets, which run.py runs. Without the option `fuzzers` they are compiled but not
# linked, which any compiler can do.
fuzz_targets = []
foreach name, extension : {'helium': '.he', 'eff': '.eff', 'algeff': '.rkt', 'hbc': ''}
  fuzz_targets += build_target(
    'fuzz-' + name,
    name == 'hbc' ? 'bytecode_target.c' : 'source_target.c',
    target_type: get_option('fuzzers') ? 'executable' : 'static_library',
    c_args: '-DEXTENSION="@0@"'.format(extension),
    link_args: '-fsanitize=fuzzer',
    dependencies: hvm_dep,
    build_by_default: false,
  )
endforeach
alias_target('fuzz-targets', fuzz_targets)

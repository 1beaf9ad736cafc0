foreach command : ['hvm', 'hvmc']
  install_man(
    configure_file(
      input: command + '.1.in',
      output: command + '.1',
      configuration: {'VERSION': meson.project_version()},
    ),
  )
  # bash-completion loads the file that has the command's name.
  install_data(
    'completion.bash',
    rename: command,
    install_dir: get_option('datadir') / 'bash-completion/completions',
  )
endforeach

manual_directory = get_option('datadir') / 'doc/hvm'
install_data('../README.md', install_dir: manual_directory)
install_subdir('../docs', install_dir: manual_directory)
install_subdir('../examples', install_dir: manual_directory)

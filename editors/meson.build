install_subdir('vim', install_dir: get_option('datadir') / 'vim/vimfiles', strip_directory: true)
install_subdir('vscode', install_dir: get_option('datadir') / 'hvm')

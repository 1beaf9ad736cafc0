# Bash completion for hvm and hvmc. It asks the commands themselves for their options, subcommands,
# engines and passes, so it is right for whichever build is being completed.
# shellcheck shell=bash

# The first column of COMMAND... --help: `-I` for `-I DIR`, and `--engine=` for `--engine=NAME`.
_hvm_listed() {
    "$@" --help 2>/dev/null | sed -n 's/^  \([^ ]\)/\1/p' | sed 's/  .*//' | tr , '\n' |
        sed 's/^ //; s/[[ ].*//; s/=.*/=/'
}

_hvm_passes() {
    "${1%c}c" --list-passes 2>/dev/null | cut -d' ' -f1
}

# Adds what `compgen ARGUMENT...` finds for the caller's $current.
_hvm_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "$current")
}

_hvm_offer_files() {
    compopt -o filenames 2>/dev/null
    _hvm_offer "$@"
}

_hvm_offer_programs() {
    local extension
    _hvm_offer_files -d
    for extension in "$@"; do _hvm_offer_files -f -X "!*.$extension"; done
    [[ ${#COMPREPLY[@]} -gt 0 ]] || _hvm_offer_files -f # a script needs no extension
}

# Fails if OPTION takes no value.
_hvm_offer_values() {
    local program=$1 option=$2
    case $option in
    -I | -L) _hvm_offer_files -d ;;
    -o) _hvm_offer_files -f ;;
    --engine | --engine=) _hvm_offer -W "$("$program" engines 2>/dev/null)" ;;
    --target | --target=) _hvm_offer -W "bytecode js" ;;
    --disable-pass | --disable-pass=) _hvm_offer -W "$(_hvm_passes "$program")" ;;
    --dump-ir=) _hvm_offer -W "all $(_hvm_passes "$program")" ;;
    --max-memory | --limit | --*=) ;;
    *) return 1 ;;
    esac
}

# Whether the file to run has been given, after which every word is the program's own.
_hvm_is_past_file() {
    local i
    for ((i = 2; i < COMP_CWORD; i++)); do
        case ${COMP_WORDS[i - 1]} in
        -[ILo] | = | --engine | --disable-pass | --max-memory | --limit) continue ;;
        esac
        [[ ${COMP_WORDS[i]} == [-=]* ]] || return 0
    done
    return 1
}

# Completes a word of `PROGRAM [SUBCOMMAND]`, whose files have the given extensions.
_hvm_offer_arguments() {
    local program=$1 subcommand=$2 previous=${COMP_WORDS[COMP_CWORD - 1]}
    shift 2
    # Bash makes three words of `--option=value`.
    if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        previous+='=' current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}=
    fi
    _hvm_offer_values "$program" "$previous" && return
    if [[ $current == -* ]]; then
        _hvm_offer -W "$(_hvm_listed "$program" ${subcommand:+"$subcommand"})"
        [[ ${COMPREPLY[*]} != *= ]] || compopt -o nospace 2>/dev/null
    else
        _hvm_offer_programs "$@"
    fi
}

_hvm() {
    local program=${1/#\~/$HOME} current=$2 subcommand=${COMP_WORDS[1]}
    COMPREPLY=()
    if [[ $COMP_CWORD -eq 1 ]]; then
        _hvm_offer -W "$(_hvm_listed "$program")"
        [[ ${#COMPREPLY[@]} -gt 0 ]] || _hvm_offer_programs he eff rkt hbc
    elif ! _hvm_listed "$program" | grep -qxF -- "$subcommand"; then
        _hvm_offer_files -f # after `hvm FILE`, where asking for --help would run it
    elif [[ $subcommand == run || $subcommand == trace ]] && _hvm_is_past_file; then
        _hvm_offer_files -f
    else
        _hvm_offer_arguments "$program" "$subcommand" he eff rkt hbc
    fi
}

_hvmc() {
    local current=$2
    COMPREPLY=()
    _hvm_offer_arguments "${1/#\~/$HOME}" "" he eff rkt
}

complete -F _hvm hvm
complete -F _hvmc hvmc

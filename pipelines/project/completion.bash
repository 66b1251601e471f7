# Bash completion for every tool. It reads the options and their choices from --help.

_fast_filters() {
  local tool=$1 word=$2 option=$3 help words=''
  # Bash makes a word of the = in --border=zero.
  [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $word != = ]] || word=''
  help=$("$tool" --help 2>/dev/null) || return
  [[ $tool != *ff-find ]] ||
    help+=$'\n'$("${tool%ff-find}ff-target" --help 2>/dev/null | grep -Ev -- '--(taps|copy-to) ')

  if [[ $word == -* ]]; then
    words=$(sed -En 's/^  (-h,)?(--[a-z0-9-]+).*/\2/p' <<<"$help" | sort -u)
  else
    # After a flag, or no option at all, comes the family.
    [[ $option =~ ^--[a-z0-9-]+$ ]] && grep -q -- "^  $option [A-Z]" <<<"$help" || option=family
    words=$(sed -En "s/^  $option [^ ]*\{([^}]*)\}.*/\1/p
      s/^  $option [A-Z].*  ([a-z]+) or ([a-z]+)\$/\1 \2/p" <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words//,/ }" -- "$word")
}

# Where it offers nothing, Bash offers file names. Each tool has a copy under its own name.
complete -o default -F _fast_filters "${BASH_SOURCE[0]##*/}"

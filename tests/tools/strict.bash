# Every test file loads this, so that no failure is lost in a pipe or in jq.
set -o pipefail

# The real "jq -e" passes when it is given nothing, and looks only at its last answer. This one
# needs some input, and every answer must hold.
jq() {
  local answers
  if [[ $1 != -e && $1 != -es && $1 != -se ]]; then
    command jq "$@"
    return
  fi
  if [[ $1 != -e && $2 != --* ]]; then
    set -- "$1" "select(length > 0) | $2" "${@:3}"
  fi
  answers=$(command jq "$@") || return
  echo "$answers"
  [[ -n $answers ]] && ! grep -qxE 'false|null' <<<"$answers"
}

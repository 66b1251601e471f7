# What the experiments on sampling share. The target comes on standard input.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cat >"$work/target"

# usage: fit_round FILE SAMPLING COUNT SEED
# Adds a round of fits to $work/FILE. A design may fail to fit, but a whole round may not.
fit_round() {
  touch "$work/$1"
  ff-enum --sampling "$2" --count "$3" --seed "$4" "$work/target" "$work/$1" |
    { ff-fit || (($? == 1)); } | ff-cost >"$work/round"
  [[ -s $work/round ]] || { echo "$0: a round of $2 sampling gave no fitted design" >&2 && exit 1; }
  cat "$work/round" >>"$work/$1"
}

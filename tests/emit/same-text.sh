#!/usr/bin/env bash
# usage: same-text.sh BIN OTHER-BIN
# Fails unless two builds of ff-lower write the same files, each under another cost model.
set -euo pipefail

root=$(realpath "$(dirname "$0")/../..")
PATH=$(realpath "$1"):$PATH
other=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Exact designs take their taps from the target, so their text also rests on its formula and SVD.
{
  cat "$root"/data/designs/*.json "$root"/tests/formats/*.json*
  for target in "gaussian --width 401" "lanczos --width 3001" telephone; do
    # shellcheck disable=SC2086 # a family comes with its options
    ff-target $target | ff-enum --method fft | ff-fit
  done
  for family in gabor lowpass; do
    ff-target $family --dims 2 --width 101 | ff-enum --method separable | ff-fit
  done
} >designs.jsonl

FF_COST_MODEL=$root/data/cost-avx2.json ff-lower --name f --out one designs.jsonl >/dev/null
FF_COST_MODEL=$root/data/cost-avx512.json "$other/ff-lower" --name f --out other designs.jsonl >/dev/null
diff -rq one other
echo "two builds wrote the same $(find one -type f | wc -l) files"

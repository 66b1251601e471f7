#!/usr/bin/env bash
# usage: check-tiers.sh COUNT < TARGET
# Fits COUNT designs, half guided and half random, and times every one. Prints how well the cost
# model's tiers hold the truly fastest.
set -euo pipefail

count=$1 rounds=2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cat >"$work/target"
: >"$work/fitted"

for ((round = 0; round < rounds; round++)); do
  for sampling in guided random; do
    ff-enum --sampling "$sampling" --count "$((count / rounds / 2))" --seed "$round" "$work/target" "$work/fitted" |
      { ff-fit || (($? == 1)); } | ff-cost >"$work/round"
    cat "$work/round" >>"$work/fitted"
  done
done
ff-bench --seconds 0.2 "$work/fitted" | jq -nrR -L "$(dirname "$0")" -f "$(dirname "$0")/tiers.jq"

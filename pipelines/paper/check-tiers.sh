#!/usr/bin/env bash
# usage: check-tiers.sh COUNT < TARGET
# Fits COUNT designs, half guided and half random, and times every one. Fails unless the cost
# model's top three tiers hold the truly fastest at each SNR, as nearly as timing can tell.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
# shellcheck source=pipelines/paper/rounds.bash
source "$here/rounds.bash"
count=$1 rounds=2

for ((round = 0; round < rounds; round++)); do
  for sampling in guided random; do
    fit_round fitted "$sampling" $((count / rounds / 2)) "$round"
  done
done
ff-bench --seconds 0.2 "$work/fitted" >"$work/timed"
ff-pareto --tiers 3 "$work/timed" >"$work/top"
ff-pareto --by speed "$work/timed" >"$work/fastest"
jq -nr --slurpfile timed "$work/timed" --slurpfile top "$work/top" --slurpfile fastest "$work/fastest" \
  -f "$here/tiers.jq"

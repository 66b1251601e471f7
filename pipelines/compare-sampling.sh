#!/usr/bin/env bash
# usage: compare-sampling.sh FITS < TARGET
# Searches the whole frontier by random sampling with FITS fits, and by guided sampling with a tenth
# of them. Prints the least cost that each reaches at each SNR.
set -euo pipefail

fits=$1 rounds=4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cat >"$work/target"

search() {
  local sampling=$1 count=$(($2 / rounds)) round
  : >"$work/$sampling"
  for ((round = 0; round < rounds; round++)); do
    ff-enum --sampling "$sampling" --count "$count" --seed "$round" "$work/target" "$work/$sampling" |
      { ff-fit || (($? == 1)); } | ff-cost >"$work/round"
    cat "$work/round" >>"$work/$sampling"
  done
}

search random "$fits"
search guided $((fits / 10))
jq -nr --slurpfile random "$work/random" --slurpfile guided "$work/guided" \
  --slurpfile random_frontier <(ff-pareto "$work/random") --slurpfile guided_frontier <(ff-pareto "$work/guided") '
  def least($snr): map(select(.quality.snr_db >= $snr).cost) | min;
  def shown: if . then . * 1e4 | round / 1e4 else "-" end;
  def matched_by($rivals; $side; $other):
    map(.cost / (.quality.snr_db as $snr | $rivals | least($snr) // infinite))
    | "\($side) matches or beats \(map(select(. >= 1)) | length) of the \(length) designs"
      + " on the \($other) frontier, and is within 3% of \(map(select(. >= 0.97)) | length).";
  "\($random[0].target.name): \($random | length) random fits, \($guided | length) guided",
  "SNR/dB\trandom\tguided\t(least cost, in ns a sample)",
  (range(10; 130; 10) as $snr | [$snr, ($random, $guided | least($snr) | shown)] | @tsv),
  ($random_frontier | matched_by($guided; "Guided"; "random")),
  ($guided_frontier | matched_by($random; "Random"; "guided")), ""'

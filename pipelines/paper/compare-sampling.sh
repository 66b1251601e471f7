#!/usr/bin/env bash
# usage: compare-sampling.sh FITS < TARGET
# Searches the whole frontier by random sampling with FITS fits, and by guided sampling with a tenth
# of them. Prints the least cost that each reaches at each SNR. A second random search, with other
# seeds, shows how much of a frontier is luck.
set -euo pipefail

# shellcheck source=pipelines/paper/rounds.bash
source "$(dirname "$(realpath "$0")")/rounds.bash"
fits=$1 rounds=4

# usage: search FILE SAMPLING FITS SEED
search() {
  local round
  for ((round = 0; round < rounds; round++)); do fit_round "$1" "$2" $(($3 / rounds)) $(($4 + round)); done
}

search random random "$fits" 0
search again random "$fits" "$rounds"
search guided guided $((fits / 10)) 0
jq -nr --slurpfile random "$work/random" --slurpfile guided "$work/guided" --slurpfile again "$work/again" \
  --slurpfile random_frontier <(ff-pareto "$work/random") --slurpfile guided_frontier <(ff-pareto "$work/guided") '
  def least($snr): map(select(.quality.snr_db >= $snr).cost) | min;
  def shown: if . then . * 1e4 | round / 1e4 else "-" end;
  def cost_ratios: [range(3; 130) as $snr | [$guided, $random | least($snr) | values] | select(length == 2) | .[0] / .[1]];
  def matched_by($rivals; $side; $other):
    map(.cost / (.quality.snr_db as $snr | $rivals | least($snr) // infinite))
    | "\($side) matches or beats \(map(select(. >= 1)) | length) of the \(length) designs"
      + " on the \($other) frontier, and is within 3% of \(map(select(. >= 0.97)) | length).";
  "\($random[0].target.name): \($random | length) random fits, \($guided | length) guided",
  "SNR/dB\trandom\tguided\t(least cost, in ns a sample)",
  (range(10; 130; 10) as $snr | [$snr, ($random, $guided | least($snr) | shown)] | @tsv),
  (cost_ratios | "Over each decibel that both reach, guided costs \(map(log) | add / length | exp | shown)"
    + " of random on average, and \(max | shown) at worst."),
  ($random_frontier | matched_by($guided; "Guided"; "random"), matched_by($again; "A second random search"; "first random")),
  ($guided_frontier | matched_by($random; "Random"; "guided")), ""'

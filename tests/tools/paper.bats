#!/usr/bin/env bats
# The experiments in pipelines/paper, on made-up timings.

bats_require_minimum_version 1.5.0
load strict

setup() {
  paper=$BATS_TEST_DIRNAME/../../pipelines/paper
  cd "$BATS_TEST_TMPDIR" || return
}

# usage: tiers_if_speed_is FORMULA
tiers_if_speed_is() {
  mkdir -p bin
  # shellcheck disable=SC2016
  printf '#!/bin/sh\njq -c ".speed.msamples_per_s = %s" "$3"\n' "$1" >bin/ff-bench
  chmod +x bin/ff-bench
  ff-target lanczos --width 31 | PATH=$PWD/bin:$PATH bash "$paper/check-tiers.sh" 48
}

@test "check-tiers passes if the cost model is right, and fails if it is wrong" {
  run -0 tiers_if_speed_is '1000 / .cost'
  [[ $output == *"Correlation of log cost with log time: 1"$'\n'* ]]
  run -1 tiers_if_speed_is '1e9 * .cost / pow(1.1; .quality.snr_db)'
  [[ $output == *"% longer than "* && $output == *"slower than the fastest design"* ]]
}

@test "the table of gains compares at equal quality" {
  design=$(ff-target gaussian --width 9 | ff-enum --method direct)
  # The width tells the designs apart.
  jq -Rc --argjson design "$design" 'split(" ") | (.[1:] | map(tonumber)) as [$width, $snr, $speed]
    | $design + {method: .[0], tree: ($design.tree + {$width}), cost: (1000 / $speed),
                 quality: {snr_db: $snr, psnr_db: 0}, speed: {msamples_per_s: $speed}}' >timed <<'END'
search 1 40 1000
search 2 70 600
box3 3 30 200
frm 4 35 250
frm 5 60 200
pyramid 6 80 150
yvv 7 20 50
fft 8 130 100
END
  ff-decide comparison timed | jq -nrR -f "$paper/figures.jq" >table
  [[ $(sed -n 2p table | xargs) == *" 0/0/0/0 2/1/2/2 4 1 4x frm, 35 dB 4x frm, 35 dB 5x" ]]
  grep '^Not dominated on .*: pyramid .*6, 80 dB .* nothing as good' table
}

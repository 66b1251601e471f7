#!/usr/bin/env bats
# Also ff-normalize, the other tool that thins out a stream of designs.

load strict
load refused

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  ff-target gaussian --width 101 >target
}

# usage: design WIDTH COST SNR [JQ FILTER]
design() {
  jq -c ".tree = {op: \"fir\", width: $1} | .cost = $2 | .quality = {snr_db: $3, psnr_db: (100 - $3)} | ${4:-.}" target
}

widths() { ff-pareto "$@" | jq -cs 'map(.tree.width)'; }

@test "tiers, floors and the figure to rank by" {
  { design 3 3 30 && design 1 1 10 && design 4 4 20 && design 2 2 25 && design 2 2 24; } >designs
  [ "$(widths designs)" = "[1,2,3]" ]
  [ "$(widths --tiers 2 designs)" = "[1,2,3,4]" ]
  [ "$(widths --min-snr 25 designs)" = "[2,3]" ]
  [ "$(widths --quality psnr designs)" = "[1]" ]
  ff-pareto --table designs | tail -1 | grep -E '^ +1 +3.0000 +- +30.0 +70.0 +search +fir3$'
  refused 0 "the best has SNR 30.0 dB" ff-pareto --min-snr 31 designs
}

@test "measured and weighted figures come first, and speed can rank" {
  {
    design 1 1 50 '.measured = {snr_db: 10, psnr_db: 10} | .speed.msamples_per_s = 5'
    design 2 2 5 '.quality.weighted_snr_db = 20 | .speed.msamples_per_s = 9'
  } >designs
  [ "$(widths designs)" = "[1,2]" ]
  [ "$(widths --by speed designs)" = "[2]" ]
}

@test "targets, methods and latency" {
  {
    design 1 1 50 '.tree.offset = 0' && design 2 2 40 '.method = "frm"'
    design 3 3 30 '.target.sigma = 2' && design 9 0.5 9 '.tree.offset = -4'
  } >designs
  [ "$(widths designs)" = "[9,1,3]" ]
  [ "$(widths --per-method --max-latency 3 designs)" = "[1,2,3]" ]
}

@test "a design without the figures to rank by is refused" {
  refused 1 "run ff-fit" ff-pareto "$(design 1 1 1 'del(.quality)')"
  refused 1 "run ff-bench" ff-pareto --by speed "$(design 1 1 1)"
}

@test "ff-normalize drops repeats and seen designs, and leaves baselines alone" {
  pair='.tree = {op: "cascade", children: [{op: "fir", width: 3}, {op: "fir", width: 3}]}'
  { design 1 1 1 "$pair" && design 5 1 1 && design 1 1 1 "$pair | .method = \"box3\""; } >designs
  ff-normalize designs >once
  jq -es 'map(.structure) == ["fir5", "cascade(fir3,fir3)"] and all(.quality.snr_db == 1)' once
  [ "$(design 7 1 1 | ff-normalize --seen once designs - | jq -r .structure)" = fir7 ]
}

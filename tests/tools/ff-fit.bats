#!/usr/bin/env bats
# shellcheck disable=SC2154  # bats sets $stderr

bats_require_minimum_version 1.5.0
load strict

with_fir() { jq -c --argjson width "$1" '.tree = {op: "fir", width: $width} | .note = "kept"'; }

@test "the output does not depend on the number of threads" {
  cd "$BATS_TEST_TMPDIR"
  ff-target gaussian --width 101 | ff-enum --count 8 | ff-normalize >designs
  ff-fit --threads 1 designs >one
  ff-fit --threads 2 designs | cmp - one
  jq -es 'length > 1 and all(.quality.snr_db > 0)' one
}

@test "a record keeps its own fields, and rating it again changes nothing" {
  fitted=$(ff-target telephone | with_fir 200 | ff-fit)
  jq -e '.note == "kept" and (.tree.taps | length) == 200 and
    .quality.bands[0].low == 0 and .quality.bands[-1].high == 22050 and
    any(.quality.bands[]; .low == 707 and .high == 1414 and .snr_db > 15)' <<<"$fitted"
  [ "$(ff-fit --iterations 0 "$fitted")" = "$fitted" ]
}

@test "a design that cannot be fitted does not stop the others" {
  target=$(ff-target telephone)
  run -1 --separate-stderr ff-fit "$(with_fir 5000 <<<"$target")" "$(with_fir 9 <<<"$target")"
  [[ $stderr == *"5000 values to fit"* ]]
  jq -es 'map(.structure) == ["fir9"]' <<<"$output"
}

@test "a weight on a target reaches its designs, and gives them another id" {
  target=$(ff-target gaussian --width 51)
  weighted=$(ff-fit --weight 0.01:0,0.1:-30 "$target" | ff-enum --method direct | ff-fit)
  jq -e '.target.weight == {frequencies: [0.01, 0.1], levels_db: [0, -30]} and
    .quality.weighted_snr_db == 300' <<<"$weighted"
  [ "$(jq .id <<<"$weighted")" != "$(ff-enum --method direct "$target" | jq .id)" ]
}

@test "a tone as the signal puts the weight's peak at its frequency" {
  cd "$BATS_TEST_TMPDIR"
  jq -n 'range(9000) | . * 2 * 3.14159265 * 1000 / 44100 | sin' >'a tone.txt'
  ff-target telephone | ff-fit --weight-signal 'a tone.txt' |
    jq -e '.target.weight | .frequencies[.levels_db | index(max)] | . > 850 and . < 1150'
}

@test "bad weights are refused" {
  target=$(ff-target gaussian --width 51)
  for curve in '' loud 0.1 0.1:x 0.2:0,0.1:0 0:0 0.1:nan; do
    run -2 ff-fit --weight "$curve" "$target"
  done
  run -2 ff-fit --weight 0.1:0 --weight-signal file "$target"
  run -1 ff-fit --weight 1000:0 "$target"
  [[ $output == *"no sample rate"* ]]
  run -1 ff-fit --weight-signal <(printf '1\n1\n1\n1\n') "$target"
  [[ $output == *"constant"* ]]
  run -1 ff-fit "$(with_fir 9 <<<"$target" | jq -c '.target.weight = {frequencies: [1], levels_db: []}')"
  [[ $output == *"weight: "* ]]
}

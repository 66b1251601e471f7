#!/usr/bin/env bats
# The jq programs that choose among designs, on made-up figures.

load strict

setup() { rules=$BATS_TEST_DIRNAME/../../pipelines; }

# Reads lines of: id, method, SNR, speed, speed in calls of 64, flat error.
designs() {
  jq -Rc 'split(" ") | (.[2:] | map(tonumber)) as [$snr, $speed, $short, $flat]
    | {id: .[0], method: .[1], target: {name: "t", shape: [9, 9]},
       measured: {snr_db: $snr, flat_error: ($flat // 0)},
       speed: {msamples_per_s: $speed, msamples_per_s_64: $short}}'
}

choice() { designs | jq -nrR -L "$rules" --argjson floors '{"snr_db": 50}' -f "$rules/choose.jq" | jq -r .id; }

@test "the choice meets the floor, keeps a flat picture, and lets short calls settle a near tie" {
  [[ $(choice <<<$'dull search 49 900 900\ndark search 60 800 800 0.002\nfast search 50 700 100
near search 51 690 200\nslow search 90 600 600\nexact fft 130 100 100') == near ]]
  [[ $(choice <<<$'near search 60 102 102\nexact fft 130 100 50') == exact ]]
}

# Reads lines of: id, method, SNR, cost, and the speed if it was timed.
rivals() {
  jq -Rc 'split(" ") | (.[2:] | map(tonumber)) as [$snr, $cost, $speed]
    | {id: .[0], structure: .[0], method: .[1], target: {name: "t", shape: [9, 9]}, $cost, quality: {snr_db: $snr}}
    + if $speed then {speed: {msamples_per_s: $speed}} else {} end'
}

comparison() { rivals | jq -nrR -L "$rules" -f "$rules/comparison.jq"; }
closing() { rivals | jq -nrR -L "$rules" --argjson turn 2 --arg list "$1" -f "$rules/closing.jq"; }

timed='a search 40 1 1000
b search 70 1.7 600
c box3 30 5 200
d frm 35 4 250
e frm 60 5 200
f pyramid 80 6.7 150
g yvv 20 20 50
h fft 130 10 100'

@test "the table of gains compares at equal quality" {
  comparison <<<"$timed" | jq -nrR -L "$rules" -f "$rules/figures.jq" >"$BATS_TEST_TMPDIR/table"
  [[ $(sed -n 2p "$BATS_TEST_TMPDIR/table" | xargs) == "t 0/0/0/0 2/1/2/2 4 1 4x frm, 35 dB 4x frm, 35 dB 5x" ]]
  grep -q '^Not dominated on t: pyramid f, 80 dB .* nothing as good' "$BATS_TEST_TMPDIR/table"
}

@test "a gain does not count while a baseline that may be faster is untimed" {
  comparison <<<"$timed"$'\ni pyramid 36 2' | jq -e '.best | .gain == 3 and .snr_db == 60'
}

@test "a gain at a low SNR is kept apart, and an exact SVD is no baseline" {
  comparison <<<"$timed"$'\ni search 6 0.5 2000\nj frm 5 4 250\nk svd 147 10 101' |
    jq -e '.best.gain == 8 and .best_useful.gain == 4 and (.not_dominated | map(.method)) == ["pyramid"]'
}

@test "a closing round aims at the baseline that is not beaten, and times what may change a figure" {
  [[ $(closing aims <<<"$timed") == 80.1 ]]
  [[ $(closing candidates <<<"$timed"$'\ni pyramid 36 2\nj search 81 3\nk frm 10 9\nl frm 10 1' | jq -r .id | xargs) == "j i l" ]]
}

@test "an answer near float32's limit leaves room for rounding" {
  [[ $(closing candidates <<<$'a pyramid 127 5 200\nb search 127.3 1\nc search 129 2\nd fft 133 10 100' | jq -r .id) == c ]]
}

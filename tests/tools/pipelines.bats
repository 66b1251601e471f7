#!/usr/bin/env bats
# The jq programs that choose among designs, on made-up figures.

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

@test "the table of gains compares at equal quality" {
  designs <<<$'a search 40 1000\nb search 70 600\nc box3 30 200\nd frm 35 250\ne frm 60 200
f pyramid 80 150\ng yvv 20 50\nh fft 130 100' | jq -nrR -L "$rules" -f "$rules/figures.jq" >"$BATS_TEST_TMPDIR/table"
  [[ $(tail -n 1 "$BATS_TEST_TMPDIR/table" | xargs) == "t 4 1 4x 5x" ]]
}

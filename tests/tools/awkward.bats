#!/usr/bin/env bats
# Filters unlike a blur, from a file to compiled code, which ff-eval holds against FFTW.

load strict

setup() { cd "$BATS_TEST_TMPDIR" || return; }

# usage: target NAME WIDTH HEIGHT FORMULA
# The formula has x and y from the centre, `bell` with a sum of 1, and `centre`, which is 1 there.
target() {
  awk -v w="$2" -v h="$3" 'function along(t, n) { return n == 1 ? 1 : exp(-50 * (t / n) ^ 2) * 3.9894228 / n }
    BEGIN { for (y = (1 - h) / 2; y < h / 2; y++) for (x = (1 - w) / 2; x < w / 2; x++) {
      bell = along(x, w) * along(y, h); centre = x == 0 && y == 0
      printf "%.9e%s", '"$4"', x + 1 < w / 2 ? " " : "\n" } }' >"$1"
  ff-target --file "$1" "${@:5}"
}

awkward_targets() {
  target one-tap 1 1 -0.7 --dims $(($2 > 1 ? 2 : 1))
  target even $(($1 - 1)) $(($2 > 1 ? $2 - 3 : 1)) bell
  target zero-sum "$1" "$2" 'x * bell'
  target delay "$1" "$2" '(x == 9 && y == int(h / 3))'
  target high-pass "$1" "$2" 'centre - bell'
  target tiny "$1" "$2" '1e-9 * bell'
  target huge "$1" "$2" '1e9 * bell'
}

# The cheapest design of each target that reaches 30 dB does so when compiled, and a wide filter's
# is an approximation.
check_designs() {
  { ff-enum --count 4 --min-snr 30 targets.jsonl && ff-enum --method "$1" targets.jsonl; } |
    ff-fit --iterations 10 | ff-pareto --min-snr 30 |
    jq -sc 'group_by(.target.name)[] | min_by(.cost)' | ff-eval --flags -O0 >checked.jsonl
  jq -c '[.target.name, .structure, .quality.snr_db, .measured.snr_db]' checked.jsonl
  jq -es 'length == 7 and all(.measured.snr_db > ([.quality.snr_db, 100] | min) - 1)
    and all(.method == "search" or .target.name == "one-tap")' checked.jsonl
}

@test "awkward 1D filters get cheap designs that hold when compiled" {
  awkward_targets 301 1 >targets.jsonl
  check_designs direct
}

@test "awkward 2D filters get cheap designs that hold when compiled" {
  awkward_targets 61 51 >targets.jsonl
  check_designs separable
}

@test "a kernel of full rank has an exact design, and figures that count all of it" {
  target rough 70 70 'bell + 1e-4 * rand()' >target.json
  ff-enum --method separable target.json | ff-fit |
    jq -e '(.tree.children | length) > 64 and .quality.snr_db > 140'
  # A level weight changes nothing, but takes another way to the figure.
  ff-enum --method svd --count 1 target.json | ff-fit | ff-fit --iterations 0 --weight 0.1:0 |
    jq -e '.quality | (.weighted_snr_db - .snr_db | fabs) < 0.0002'
}

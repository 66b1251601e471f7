#!/usr/bin/env bats

load strict
load refused

setup() { cd "$BATS_TEST_TMPDIR" || return; }

# usage: taps COUNT EXPRESSION, an awk expression in n.
taps() {
  awk "BEGIN { for (n = 0; n < $1; n++) printf \"%.17g\\n\", $2 }" >taps.txt
  ff-target --file taps.txt
}

# usage: best FLOOR < TARGET. The cheapest design that one small round finds.
best() { ff-enum --count 10 --min-snr "$1" | ff-fit | ff-pareto --min-snr "$1" | jq -cs '.[0]'; }

@test "a seed fixes the output, which is canonical, new, in time and cheaper than exact filtering" {
  ff-target gaussian --width 801 >target
  exact=$(ff-enum --method fft target | ff-cost | jq -s 'map(.cost) | min')
  for sampling in guided random; do
    ff-enum --count 300 --sampling $sampling --max-latency 5 target >designs
    ff-enum --count 300 --sampling $sampling --max-latency 5 target | cmp - designs
    ff-normalize designs | cmp - designs
    ff-cost designs | jq -es --argjson exact "$exact" '
      length == 300 and all(.cost <= $exact and (.tree.offset // 0) >= -5)'
  done
}

@test "latency that is left over aligns a resampler, and the limit still holds" {
  ff-target gaussian --width 401 >target
  ff-enum --count 6 --min-snr 50 target | jq -es 'all(.tree.aligned == null)'
  ff-enum --align --count 6 --min-snr 50 target |
    jq -es 'map(.tree | select(.op == "resample" and .offset > -48)) | length > 0 and all(.aligned)'
  ff-enum --align --count 6 --min-snr 50 --max-latency 0 target | ff-fit | ff-lower --out code >lowered
  [ "$(cat code/*.cpp | grep -c '_latency(void) { return 0; }')" = 6 ]
}

@test "high-pass and band-pass targets are resampled too" {
  taps 401 'exp(-(n - 200) ^ 2 / 3200) * (n % 2 ? -1 : 1)' | best 60 | jq -e '.tree.factor >= 4'
  taps 401 'exp(-(n - 200) ^ 2 / 3200) * cos(1.18 * n)' | best 60 | jq -e '.tree.factor >= 2'
  taps 401 '(n == 200) - exp(-(n - 200) ^ 2 / 3200) / 100.27' | best 60 |
    jq -e '.structure | startswith("sum(fir1@200,resample")'
}

@test "delays, echoes and resonators get the nodes that suit them" {
  taps 900 'n == 700' | best 100 | jq -e '.structure == "fir1@700"'
  taps 9000 '(n == 10) + (n == 4000) / 2 - (n == 8000) / 4' | best 100 |
    jq -e '.structure == "sparse3/7991@10"'
  taps 4000 'exp(-n / 500) * sin(n / 20) + exp(-n / 300) * cos(n * 2)' | best 70 |
    jq -e '.tree.children | map(.op) == ["tiir", "tiir"]'
}

@test "a rotated Gabor filter gets two terms" {
  awk 'BEGIN { for (y = -30; y <= 30; y++) for (x = -30; x <= 30; x++)
    printf "%.9g%s", exp(-(x * x + y * y) / 72) * cos(0.5 * x + 0.3 * y), x < 30 ? " " : "\n" }' >k.txt
  ff-target --file k.txt | best 30 | jq -e '[.tree | .. | select(.op? == "cascade")] | length == 2'
}

@test "the shortest targets have a design" {
  taps 1 '1e-9' | best 100 | jq -e '.structure == "fir1"'
  taps 2 'n ? 1e9 : -1e9' | best 100 | jq -e '.structure == "fir2"'
}

@test "children are new, start from their parent, and undercut the best design at the floor" {
  ff-target gaussian --width 101 | jq -c '.tree = {op: "resample", factor: 4, offset: -12,
    prefilter: {kind: "fir", width: 20}, interpolator: {kind: "fir", width: 20},
    child: {op: "fir", width: 23}}' | ff-fit | ff-cost >parent
  ff-enum --count 60 --min-snr 110 parent | ff-cost >children
  jq -es --slurpfile parent parent 'length > 10 and any(.tree.child.taps) and
    all(.cost < $parent[0].cost and .quality == null)' children
  ff-fit children | jq -es 'any(.quality.snr_db >= 110)'
}

@test "the first round already drops a band that the weight forgives" {
  taps 201 'exp(-(n - 100)^2 / 400) * (1 + cos(2 * n))' | ff-fit --weight 0.05:0,0.2:-70 | best 30 |
    jq -e '.quality.snr_db < 10 and .quality.weighted_snr_db >= 30 and .tree.factor >= 8'
}

@test "a design from another width is rescaled" {
  ff-target gaussian --width 101 | jq -c '.quality = {snr_db: 300, psnr_db: 300} |
    .tree = {op: "resample", factor: 4, prefilter: {kind: "tower", order: 3},
    interpolator: {kind: "tower", order: 4}, child: {op: "fir", width: 20}}' >example
  ff-target gaussian --width 404 | ff-enum --count 100 --min-snr 70 --like example |
    grep -F '"resample16[tower3,tower4]'
}

@test "the Gaussian baselines come with parameters that are right" {
  snr() { ff-target "${@:2}" | ff-enum --method "$1" | ff-fit --iterations 0 | jq -s 'map(.quality.snr_db) | max'; }
  jq -e '. > 24' <<<"$(snr box3 gaussian --width 201)"
  jq -e '. > 20' <<<"$(snr box3 gaussian --width 100 --dims 2)"
  jq -e '. > 30' <<<"$(snr yvv gaussian --width 201)"
  jq -e '. > 27' <<<"$(snr yvv gabor --width 101 --dims 2)"
}

@test "exact methods are exact, and the others keep their form" {
  ff-target lanczos --width 101 >line
  ff-target lowpass --width 21 --dims 2 >image
  { ff-enum --method direct line && ff-enum --method fft line image && ff-enum --method separable image; } |
    ff-fit | jq -es 'length > 4 and all(.quality.snr_db > 200)'
  ff-enum --method frm line | ff-normalize | jq -es 'length == 13 and all(.tree | .op == "stride" and .child.op == "fir")'
  ff-enum --method pyramid --count 10 line | ff-fit >pyramids
  ff-enum --method pyramid --count 20 pyramids | ff-normalize | jq -es 'length == 20 and
    all(.method == "pyramid" and ([.. | .factor? // empty] | unique) == [2] and .tree.op == "sum")'
  ff-enum --method svd image | ff-fit | jq -es 'map(.quality.snr_db) | length > 1 and . == sort'
}

@test "pyramids find a peak that is far from the middle" {
  taps 300 '(n == 40) + 0.1 * exp(-(n - 40)^2 / 200)' | ff-enum --method pyramid --count 12 | ff-fit |
    jq -es 'any(.quality.snr_db > 20)'
}

@test "guided sampling with a tenth of the fits is no worse than random sampling" {
  # The same costs, and so the same designs, on every machine.
  export FF_COST_MODEL=$BATS_TEST_DIRNAME/../../data/cost-avx512.json
  ff-target lanczos --width 101 | bash "$BATS_TEST_DIRNAME/../../pipelines/paper/compare-sampling.sh" 400 >table
  cat table
  awk '$1 ~ /^[0-9]+$/ && $2 != "-" { rows++; if ($3 != "-" && $3 <= 1.05 * $2) held++ }
    END { exit !(rows >= 4 && held >= rows - 1) }' table
}

@test "the planner's designs meet their floor as they come, and the other tools take them" {
  taps 400 '(n == 40) + 0.1 * exp(-(n - 160)^2 / 2000)' >targets
  { ff-target gaussian --width 401 && ff-target telephone; } >>targets
  ff-enum --method plan --min-snr 45 --max-latency 20 targets >plans
  jq -es 'length == 3 and all(.method == "plan") and any(.structure | test("resample"))' plans
  ff-fit --iterations 0 plans | ff-pareto --min-snr 44.9 --max-latency 20 | jq -es 'length == 3'
  sed -n 2p plans | ff-fit | ff-lower --out code | ff-bench --seconds 0 --flags=-O0 | ff-eval --flags=-O0 |
    jq -e '.measured.snr_db >= 45 and .speed.msamples_per_s > 0'
  ff-target gaussian --width 401 | ff-enum --method plan | ff-fit | jq -e '.quality.snr_db > 200'
}

@test "a search for a floor starts from the planner's design" {
  ff-target gaussian --width 401 >target
  ff-enum --min-snr 60 --count 1 target | ff-fit --iterations 0 | jq -e '.method == "search" and .quality.snr_db >= 59.9'
}

@test "wrong usage and bad records are refused" {
  refused 2 "--method" ff-enum --method magic
  refused 2 "--count" ff-enum --count -1
  refused 1 "unknown op" ff-enum "$(ff-target gaussian --width 9 | jq -c '.tree = {op: "x"}')"
  refused 0 "has no design" ff-enum --method svd "$(ff-target gaussian --width 9)"
}

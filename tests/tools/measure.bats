#!/usr/bin/env bats
# ff-bench, ff-eval, their cache, and ff-report.

bats_require_minimum_version 1.5.0
load strict

setup() { cd "$BATS_TEST_TMPDIR" || return; }

# usage: resampled FACTOR OFFSET AXIS. A jq filter that wraps a tree in a centred resampler.
resampled() {
  echo "{op: \"resample\", axis: \"$3\", factor: $1, offset: $2, child: .,
    prefilter: {kind: \"tower\", order: 3}, interpolator: {kind: \"tower\", order: 3}}"
}

agree() {
  jq -es 'length > 0 and all(.quality as $fit | .measured
    | (.snr_db - $fit.snr_db | fabs) < 0.5 and (.psnr_db - $fit.psnr_db | fabs) < 0.5
      and (.flat_error - $fit.flat_error | fabs) < 1e-6)'
}

@test "one wrong tap gives the figures of the closed form" {
  # Against (1, 1, 1, 1), G = 4 and |e|^2 = d^2 = 0.01.
  echo 1 1 1 1 >box.txt
  ff-target --file box.txt | jq '.tree = {op: "fir", width: 4, taps: [1, 1.1, 1, 1]}' | ff-eval |
    jq -e '.measured | (.snr_db - 10 * (400 | log10) | fabs) < 0.001
      and (.psnr_db - 10 * (4800 | log10) | fabs) < 0.02 and (.flat_error - 0.025 | fabs) < 1e-6'
}

@test "measured agrees with quality for a narrow multirate filter with latency" {
  ff-target gaussian --width 801 |
    jq ".tree = ({op: \"fir\", width: 47} | $(resampled 16 -13 x))" | ff-fit | ff-eval | agree
}

@test "measured agrees with quality for a narrow 2D filter of even size" {
  ff-target gaussian --width 200 --dims 2 | jq ".tree = ({op: \"cascade\", children: [
    {op: \"fir\", width: 7}, {op: \"fir\", axis: \"y\", width: 7}]}
    | $(resampled 16 6 x) | $(resampled 16 7 y))" | ff-fit | ff-eval | agree
}

@test "one compilation serves timing, checking and every name" {
  export XDG_CACHE_HOME=$PWD/cache
  ff-target gaussian --width 9 | ff-enum --method direct | ff-fit >design.json
  ff-lower --out . --name tomato design.json | ff-bench --seconds 0 --call-length 100 >timed.json &
  ff-lower --out . --name potato design.json | ff-eval >/dev/null
  wait $!
  jq -e '.speed | .call_length == 100 and .msamples_per_s > 0 and .msamples_per_s_64 > 0' timed.json
  [[ $(find cache -name '*.so' | wc -l) == 1 ]]
  sed s/tomato/potato/g tomato.cpp | diff - potato.cpp
}

@test "a cache that others may enter is refused" {
  mkdir -p cache/fast-filters
  chmod 777 cache/fast-filters
  ff-target gaussian --width 9 | ff-enum --method direct | ff-fit >design.json
  XDG_CACHE_HOME=$PWD/cache run -1 ff-eval design.json
  [[ $output == *"is open to other users"* ]]
}

@test "the report shows the frontier, asks for nothing, and its commands work" {
  for dims in 1 2; do
    ff-target gaussian --width 31 --dims $dims | ff-enum --count 5 | ff-fit | ff-pareto >"it's.jsonl"
    ff-report "it's.jsonl" >report.html
    designs=$(wc -l <"it's.jsonl")
    [[ $(grep -c '<h2' report.html) == "$designs" ]]
    [[ $(grep -o '<svg' report.html | wc -l) == $((dims + (2 + dims) * designs)) ]]
    run -1 grep -E "(src|href) *= *[\"'][^#d]|url\([^#]|<script" report.html
    rm -f filter.cpp
    sed -n "s/&#39;/'/g; s/&#34;/\"/g; s/&#60;/</g; s|<pre>\(.*\)</pre>|\1|p" report.html | sed -n 1p | bash -eo pipefail
    [[ -s filter.cpp ]]
  done
}

@test "the report starts with the verdict, and both axes of its curve have several ticks" {
  design=$(ff-target gaussian --width 9 | ff-enum --method direct | ff-fit)
  # usage: timed METHOD SNR SPEED
  timed() { jq -c ".method = \"$1\" | .quality.snr_db = $2 | .speed.msamples_per_s = $3" <<<"$design"; }
  timed search 30 110 >beaten
  for exact in 100 0.5; do
    { timed search 45 130 && timed search 61 120 && timed direct 135 $exact; } >designs
    ff-report --min-snr 50 --also beaten designs >report.html
    sed '/<svg/q' report.html | grep -F 'for SNR 50 dB has an SNR of 61.0 dB and filters 120 million'
    grep -c 'also tried' report.html
    sed '/<\/svg>/q' report.html >curve
    for anchor in end middle; do
      (($(grep -A 1 "text-anchor=\"$anchor\"" curve | grep -cE '> *[0-9.]+</t(ext|span)>') >= 5))
    done
  done
  ff-report --summary --min-snr 50 designs | grep -x '  gain     240.0 times the fastest exact method (direct, 0.5)'
}

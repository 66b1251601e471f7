#!/usr/bin/env bats
# The schemas describe what the tools really print, and old records keep their meaning.

bats_require_minimum_version 1.5.0
load strict

setup() {
  formats=$(realpath "$BATS_TEST_DIRNAME/../../formats")
  frozen=$BATS_TEST_DIRNAME/../formats/format-1.jsonl
  cd "$BATS_TEST_TMPDIR" || return
}

# usage: validate [SCHEMA]. Fails unless standard input has records, and all are valid.
validate() {
  jq -s . >records.json
  jq -n --arg schema "${1:-record}.schema.json" '{"$schema": "https://json-schema.org/draft/2020-12/schema",
    type: "array", minItems: 1, items: {"$ref": $schema}}' >list.json
  cp "$formats"/*.schema.json .
  /usr/bin/python3 -W ignore -m jsonschema --base-uri "file://$PWD/" --instance records.json list.json
}

@test "every stage's records are valid" {
  printf '1 2\n3 4\n5 7\n' >kernel.txt
  {
    ff-target --file kernel.txt --dims 2 | ff-enum --method separable | ff-fit
    ff-target telephone | ff-sections --count 2
    for dims in 1 2; do
      ff-target gaussian --width 31 --dims $dims | tee target.json
      for method in search frm pyramid box3 yvv svd separable direct fft; do
        ff-enum --method $method --count 2 target.json
      done >designs.jsonl
      cat designs.jsonl
      # Direct filtering is 1D only, and the two methods by singular values are 2D only.
      jq -es "map(.method) | unique | length == 6 + $dims" designs.jsonl >&2
      ff-normalize designs.jsonl | ff-cost | ff-fit --iterations 2 | tee fitted.jsonl
      ff-pareto fitted.jsonl | head -n 1 | ff-lower --out code | ff-bench --seconds 0 | ff-eval
    done
  } >all.jsonl
  jq -es 'map(select(.speed and .measured and .code)) | length == 2' all.jsonl
  validate <all.jsonl
}

@test "the examples and the frozen sample are valid" {
  cat "$formats"/examples/*.json "$frozen" | validate
}

@test "the schemas refuse what the tools refuse" {
  for edit in '.format = 2' '.tree.op = "blur"' 'del(.target.shape)'; do
    jq "$edit" "$formats/examples/fitted.json" >bad.json
    run -1 validate <bad.json
    run -1 ff-cost bad.json
  done
}

@test "the frozen sample has every kind of node" {
  jq -es '[.[].tree | .. | .op? | values] | unique
    == ["cascade", "fft", "fir", "resample", "sparse", "stride", "sum", "tiir"]' "$frozen"
}

@test "format 1 records still mean the same filters, in the fit and when compiled" {
  jq -c '.frozen = .quality.snr_db' "$frozen" | ff-fit --iterations 0 | ff-eval --flags=-O1 >now.jsonl
  [[ $(wc -l <now.jsonl) == "$(wc -l <"$frozen")" ]]
  jq -es 'all(if .frozen > 200 then .quality.snr_db > 200 and .measured.snr_db > 110
    else (.quality.snr_db - .frozen | fabs) < 0.01 and (.measured.snr_db - .frozen | fabs) < 1 end)' now.jsonl
}

@test "family designs are valid, and a format 1 family is still a Gaussian" {
  sample=$BATS_TEST_DIRNAME/../formats/family-1.json
  { cat "${sample%.json}"*.json "$formats"/../data/families/*.json && ff-family lowpass --from 0.2 --to 0.3; } | validate family
  ff-lower --out . --name bell "$sample" >/dev/null
  cat >main.c <<'END'
#include <math.h>
#include "bell.h"
int main(void) {
  float x[200] = {1};
  bell_state* state = bell_create(5);
  bell_process(state, x, x, 200);
  for (int i = 0; i < 200; ++i) {
    const double t = (i - bell_latency()) / 5.0;
    if (fabs(x[i] - exp(-t * t / 2) / 12.53314) > 5e-4) return 1;
  }
  return 0;
}
END
  g++ -O1 -c bell.cpp
  cc main.c bell.o -lm
  ./a.out
}

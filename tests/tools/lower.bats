#!/usr/bin/env bats
bats_require_minimum_version 1.5.0

load strict

setup() {
  cd "$BATS_TEST_TMPDIR" || exit
  stream='{"format":1,"target":{"name":"*/ #error","shape":[3]},"tree":{"op":"fir","width":3,"taps":[1,2,3]}}'
  image='{"format":1,"target":{"name":"t","shape":[1,2]},"tree":{"op":"fir","width":2,"taps":[1,10]}}'
}

@test "a C program links three generated filters, without the C++ library" {
  ff-lower --out . --name one "$stream" "$stream" >/dev/null
  ff-lower --out . --name two "$image" >/dev/null
  cat >main.c <<'END'
#include <stdio.h>
#include "one.h"
#include "one_1.h"
#include "two.h"
int main(void) {
  float x[4] = {1, 0, 0, 0}, y[4];
  one_state* first = one_create();
  one_1_state* second = one_1_create();
  one_process(first, x, x, 4);
  one_1_process(second, x, x, 4);
  if (two_apply(x, 4, y, 4, 4, 1, 0, 1) != 0) return 1;
  printf("%g %g %g %g\n", y[0], y[1], y[2], y[3]);
  return 0;
}
END
  g++ -O1 -Wall -Wextra -Werror -c one.cpp one_1.cpp two.cpp
  gcc -std=c99 -pedantic -Wall -Werror -pthread main.c one.o one_1.o two.o
  [ "$(./a.out)" = "1 14 50 112" ]
}

@test "a name that is no C identifier is wrong usage, and nothing is written" {
  run -2 ff-lower --out code --name '../x;y' "$stream"
  [[ $output == *"not a C identifier"* ]]
  [ ! -e code ]
}

@test "the default name does not come from the record's id" {
  run -0 ff-lower --out code "$(jq -c '.id = "../evil"' <<<"$stream")"
  [[ $(jq -r .code.source <<<"$output") =~ ^code/filter_[0-9a-f]{16}\.cpp$ ]]
}

@test "ff-cost uses the model that --calibrate stored" {
  export FF_COST_MODEL=$PWD/model/cost.json
  run -1 ff-cost "$stream"
  [[ $output == *"model/cost.json"* ]]
  ff-cost --calibrate --count 4 --flags=-O1 | jq -e '.lanes == 4 and .designs == 4'
  before=$(ff-cost "$stream" | jq .cost)
  jq '."1d" |= map_values(2 * .)' "$FF_COST_MODEL" >doubled.json
  FF_COST_MODEL=doubled.json ff-cost "$stream" | jq -e --argjson before "$before" '.cost == 2 * $before'
}

@test "a call size travels from a target to its designs, and sets their cost and timing" {
  ff-target gaussian --width 41 >target.json
  ff-enum --method direct target.json | ff-fit | ff-cost >long.json
  ff-cost --call 32 target.json | ff-enum --method direct | ff-fit | ff-cost | ff-bench --seconds 0 >short.json
  jq -es '.[1] as $short | $short.call == 32 and $short.speed.call_length == 32
    and .[0].id == $short.id and .[0].cost < $short.cost' long.json short.json
  ff-cost --call 16384 short.json | jq -e --slurpfile long long.json '.speed == null and .cost == $long[0].cost'
  run -1 ff-cost "$(jq -c '.call = 0' long.json)"
  [[ $output == *'field "call"'* ]]
}

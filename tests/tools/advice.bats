#!/usr/bin/env bats
# ff-cost, ff-fit, ff-bench and ff-eval: what a message advises works when it is followed.

bats_require_minimum_version 1.5.0
load strict
load refused

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  ff-target gaussian --width 9 >target.json
  ff-enum --method direct target.json | ff-fit >design.json
}

@test "a bare target wants ff-enum, and an unfitted design wants ff-fit" {
  refused 1 "ff-enum makes designs" ff-cost target.json
  ff-enum --count 4 target.json | ff-cost >/dev/null
  jq '.tree = {op: "fir", width: 5}' target.json >unfitted.json
  refused 1 "run ff-fit on it" ff-lower --out code unfitted.json
  ff-fit unfitted.json | ff-lower --out code
}

@test "--call has a range, suits only 1D, and stands alone" {
  for tool in ff-cost "ff-bench --seconds 0"; do
    # shellcheck disable=SC2086 # a tool comes with its options
    refused 2 "--call must be from 1 to 268435456" $tool --call 0 design.json
  done
  ff-cost --call 1 design.json
  ff-cost --call 268435456 design.json
  ff-target gaussian --width 9 --dims 2 | ff-enum --method separable >image.json
  refused 1 "leave out --call" ff-cost --call 64 image.json
  ff-cost image.json
  refused 2 "give --call or --call-length, not both" ff-bench --call 64 --call-length 9 design.json
  ff-bench --seconds 0 --call 9 design.json | jq -e '.call == 9 and .speed.call_length == 9'
  ff-bench --seconds 0 --call-length 9 design.json | jq -e '.call == null and .speed.call_length == 9'
  refused 2 "takes no records and no --call" ff-cost --calibrate --call 64
}

@test "a weight is given one way, in the units that the message names" {
  refused 2 "give --weight or --weight-signal" ff-fit --weight 0.1:0 --weight-signal x design.json
  refused 1 "--weight takes cycles a sample, up to 0.5" ff-fit --weight 1000:0 design.json
  ff-fit --weight 0.5:0 design.json
  refused 2 "such as 100:-20,1000:0" ff-fit --weight loud design.json
  ff-target telephone | ff-fit --weight 100:-20,1000:0
}

@test "a signal that needs an option to be read goes through ff-target" {
  head -c 400 /dev/zero | tr '\0' '\1' | cat - <(printf '\0\0\0\100\0\0\0\300') >signal.bin
  refused 1 "give that option to ff-target --file with --taps" ff-fit --weight-signal signal.bin design.json
  ff-target --file signal.bin --raw float32 --taps >signal.txt
  ff-fit --weight-signal signal.txt design.json | jq -e .target.weight
}

@test "a missing compiler wants CXX, and a bad cache wants XDG_CACHE_HOME or removing" {
  CXX=no-such-compiler refused 1 "or set CXX" ff-eval design.json
  mkdir -m 777 open
  XDG_CACHE_HOME=$PWD/open refused 1 "set XDG_CACHE_HOME to the absolute path" ff-eval design.json
  mkdir own && touch own/fast-filters
  XDG_CACHE_HOME=$PWD/own refused 1 "remove it" ff-eval design.json
  rm own/fast-filters
  CXX=g++ XDG_CACHE_HOME=$PWD/own ff-eval --flags=-O0 design.json | jq -e '.measured.snr_db > 120'
}

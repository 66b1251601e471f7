#!/usr/bin/env bats
# What the command lines of all tools have in common.

bats_require_minimum_version 1.5.0
load strict
load refused

@test "every numeric option of every tool refuses hexadecimal" {
  checked=0
  for tool in "$(dirname "$(command -v ff-target)")"/ff-*; do
    for option in $("$tool" --help | sed -En 's/^  (--[a-z0-9-]+) (U?INT|FLOAT).*/\1/p'); do
      refused 2 "$option" "$tool" "$option" 0x10 </dev/null
      checked=$((checked + 1))
    done
  done
  ((checked > 40))
}

@test "a leading zero does not make a number octal" {
  [[ $(ff-target gaussian --width 011 --sigma 02.5) == "$(ff-target gaussian --width 11 --sigma 2.5)" ]]
}

@test "the tests' own jq -e fails on no input, and on any answer that is false" {
  run ! jq -e .a </dev/null
  run ! jq -es 'all(.a)' </dev/null
  run ! jq -e .a <<<'{"a": false} {"a": true}'
  jq -e .a <<<'{"a": 1} {"a": true}'
}

@test "the advice in a message about records works when it is followed" {
  cd "$BATS_TEST_TMPDIR"
  ff-target gaussian --width 9 >target
  refused 1 "ff-enum makes designs" ff-pareto target
  ff-enum --method direct target >design
  refused 1 "run ff-fit" ff-pareto design
  refused 1 "run ff-fit" ff-report design
  ff-fit design >fitted
  ff-pareto fitted | jq -e .quality
  ff-report fitted | grep -c '<svg'
  refused 1 "run ff-bench" ff-pareto --by speed fitted
  ff-bench --seconds 0 --flags=-O0 fitted | ff-pareto --by speed | jq -e .speed
  jq -s . fitted >array
  refused 1 "jq -c '.[]' takes" ff-pareto array
  jq -c '.[]' array | ff-pareto | jq -e .quality
  iconv -t UTF-16 fitted >wide
  refused 1 "save it as UTF-8" ff-pareto wide
  iconv -f UTF-16 -t UTF-8 wide | ff-pareto | jq -e .quality
}

@test "the advice in a message about usage works when it is followed" {
  cd "$BATS_TEST_TMPDIR"
  refused 2 "see ff-enum --help" ff-enum --method magic
  ff-enum --help | grep -e '--method.*direct'
  for option in --taps --copy-to=copy; do
    refused 2 "${option%=*} is for ff-target alone" ff-find gaussian --width 9 "$option"
    ff-target gaussian --width 9 "$option"
  done
}

@test "the advice in a message about a mask works when it is followed" {
  cd "$BATS_TEST_TMPDIR"
  ff-target lanczos --width 41 | ff-enum --method direct | ff-fit >fitted
  refused 2 "--min-stopband must be at most 110" ff-fit --min-stopband 111 fitted
  refused 1 "lower --min-stopband, or leave it out" ff-fit --min-stopband 110 --max-ripple 1 fitted
  ff-fit --max-ripple 1 fitted | jq -e '.quality.ripple_db == 0'
  mask=(--max-ripple 1 --min-stopband 40)
  refused 1 "give ff-fit the same --max-ripple and --min-stopband" ff-pareto "${mask[@]}" fitted
  ff-fit "${mask[@]}" fitted | ff-pareto "${mask[@]}" | jq -e '.quality.stopband_db >= 40'
  refused 1 "only a 1D target" ff-fit "${mask[@]}" "$(ff-target gaussian --width 9 --dims 2)"
}

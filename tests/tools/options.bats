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

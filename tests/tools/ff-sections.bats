#!/usr/bin/env bats

bats_require_minimum_version 1.5.0
load strict

@test "a section's record names its place and its floor" {
  run -0 bash -o pipefail -c 'ff-target telephone | ff-sections --min-snr 40 --count 2'
  jq -es 'length == 2 and all(.floors.snr_db > 0 and .target.section.of == 8001) and
    .[0].target.section.first + .[0].target.shape[0] <= .[1].target.section.first' <<<"$output"
}

@test "joining sections without designs gives exact excerpts of the whole target" {
  run -0 bash -o pipefail -c 'ff-target telephone | ff-sections | ff-sections --join --min-snr 30'
  jq -es 'length > 1 and all(.target.shape == [8001] and .target.section == null and
    .tree.exact and .tree.width < 8001)' <<<"$output"
}

@test "a 2D target, and a section outside its response, are refused" {
  run -1 ff-sections "$(ff-target gaussian --width 11 --dims 2)"
  [[ $output == *"only a 1D target has sections"* ]]
  run -1 ff-sections "$(ff-target telephone | jq -c '.target.section = {first: 1, of: 8001}')"
  [[ $output == *"8001 taps from tap 1 are not among the response's 8001"* ]]
}

@test "a design that is not fitted cannot be joined" {
  run -1 --separate-stderr ff-sections --join \
    "$(ff-target telephone | jq -c '.tree = {op: "fir", width: 9}')"
  # shellcheck disable=SC2154
  [[ $stderr == *"run ff-fit"* ]]
}

@test "--worthwhile passes over pictures and short filters, and cuts the rest as usual" {
  cd "$BATS_TEST_TMPDIR"
  { ff-target gaussian --width 301 --dims 2 && ff-target gaussian --width 255; } >unsuited
  ff-sections --worthwhile unsuited >found
  ff-sections --worthwhile --join unsuited >>found
  [[ ! -s found ]]
  ff-target telephone >long
  ff-sections --worthwhile --min-snr 40 long >found
  [[ -s found ]]
  ff-sections --min-snr 40 long | cmp - found
}

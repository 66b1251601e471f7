#!/usr/bin/env bats
# What all tools share: how records come and go, and what bad ones do.

bats_require_minimum_version 1.5.0
load strict

setup_file() {
  ff-target gaussian --width 15 | ff-enum --method direct | ff-fit >"$BATS_FILE_TMPDIR/design.json"
}

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  cp "$BATS_FILE_TMPDIR/design.json" .
  filters=(ff-normalize ff-cost ff-fit ff-pareto "ff-lower --out code" "ff-bench --seconds 0" ff-eval)
  readers=("${filters[@]}" ff-report)
}

# usage: all_refuse FILE WORDS TOOL...
all_refuse() {
  for tool in "${@:3}"; do
    echo "$tool $1"
    # shellcheck disable=SC2086 # a tool comes with its options
    run -1 --separate-stderr $tool "$1"
    # shellcheck disable=SC2154 # run sets it
    [[ -z $output && $stderr == *"$2"* && $stderr != *$'\n'* ]] || { echo "$stderr" && false; }
  done
}

@test "the documented pipeline gives a frontier" {
  ff-target gaussian --width 801 | ff-enum --count 6 | ff-normalize | parallel ff-fit | ff-pareto >frontier.jsonl
  jq -es 'length > 0 and map(.cost) == (map(.cost) | sort)
    and map(.quality.snr_db) == (map(.quality.snr_db) | sort) and last.quality.snr_db > 20' frontier.jsonl
}

@test "records come pretty-printed, as arguments or in files, and unknown fields pass through" {
  jq '.mine = {list: [1, "ü\"", null]}' design.json >pretty.json
  for tool in "${filters[@]}"; do
    { $tool <pretty.json && $tool "$(jq -c . pretty.json)" && $tool pretty.json; } >out.jsonl
    [[ $(wc -l <out.jsonl) == 3 ]]
    jq -es 'all(.mine == {list: [1, "ü\"", null]})' out.jsonl
  done
}

@test "taps that jq prints as integers past 64 bits are read back" {
  printf '1.2345678e22\n-2.1234567e22\n1.1234567e22\n' | ff-target --file - |
    jq '.tree = {op: "fir", width: 3}' | ff-fit | jq -c '.note = "\" 12345678901234567890123"' >big.json
  grep -qE '"taps":\[[0-9]{23},-[0-9]{23},' big.json
  ff-fit --iterations 0 big.json |
    jq -e --slurpfile was big.json '.tree == $was[0].tree and .note == $was[0].note and .quality.snr_db > 120'
  sed 's/^{/{"mine":18446744073709551615,/' big.json | ff-cost | grep -F '"mine":18446744073709551615,'
}

@test "a closed pipe ends a tool quietly" {
  mkfifo pipe
  # Once its only reader is gone, every write fails.
  # shellcheck disable=SC2094
  exec 7<>pipe 8>pipe 7<&-
  for tool in "${readers[@]}" ff-enum; do
    $tool design.json >&8 2>errors
    [[ ! -s errors ]]
  done
}

@test "wrong usage is status 2, and help is status 0" {
  for tool in "${readers[@]}" ff-enum ff-target ff-apply ff-find; do
    # shellcheck disable=SC2086
    run -2 --separate-stderr $tool --no-such-option
    [[ -z $output && -n $stderr && $stderr != *$'\n'* ]]
    $tool --help | grep -q Usage
  done
}

@test "each kind of bad record gets one line that names the cause" {
  head -c 60 design.json >bad.json
  all_refuse bad.json "bad.json:1: the record is truncated" "${readers[@]}" ff-enum
  echo '{"format": 1,, }' >bad.json
  all_refuse bad.json "JSON" "${readers[@]}" ff-enum
  jq '.format = 2' design.json >bad.json
  all_refuse bad.json "format 2 is newer" "${readers[@]}" ff-enum
  jq '.tree.op = "blur"' design.json >bad.json
  all_refuse bad.json 'unknown op "blur"' "${readers[@]}"
  jq '.tree = {op: "cascade", width: 9, children: [.tree]}' design.json >bad.json
  all_refuse bad.json "widths do not add up" "${readers[@]}"
  iconv -t UTF-16 design.json >bad.json
  all_refuse bad.json "save it as UTF-8" ff-cost
  jq -s . design.json >bad.json
  all_refuse bad.json "out of an array" ff-cost
  all_refuse missing.json "missing.json: cannot read" "${readers[@]}" ff-enum
}

@test "a bad record does not cost the good ones" {
  { cat design.json && echo '{"format": 7}'; } >mixed.jsonl
  for tool in "${filters[@]}"; do
    # shellcheck disable=SC2086
    run -1 --separate-stderr $tool mixed.jsonl
    [[ ${#lines[@]} == 1 && $stderr == *mixed.jsonl:2:* ]]
  done
}

@test "a changed or missing target file is named" {
  echo "1 2 $RANDOM.5 $$" >taps.txt
  ff-target --file taps.txt | ff-enum --method direct | ff-fit >file.json
  echo 1 2 3 4 >taps.txt
  all_refuse file.json "has changed" ff-fit "ff-lower --out code" ff-bench ff-eval ff-report
  rm taps.txt
  all_refuse file.json "is missing" ff-fit "ff-lower --out code" ff-bench ff-eval ff-report
}

@test "no compiler is one line, however many designs there are" {
  cat design.json design.json >two.jsonl
  CXX=no-such-compiler all_refuse two.jsonl "no C++ compiler" ff-bench ff-eval
}

@test "a record's text never becomes code" {
  echo '#error the file that the record names was compiled' >planted.cpp
  # shellcheck disable=SC2016 # it must stay text
  jq --arg text $'*/ MARK"; `touch ran` $(touch ran) \'; system("touch ran")\n<script>MARK</script>' '
    .target.name = $text | .id = $text | .method = $text | .structure = $text
    | .speed = {msamples_per_s: 5, cpu: $text, compiler: $text}
    | .code = {name: $text, header: "planted.cpp", source: "planted.cpp"}' design.json >hostile.json
  ff-bench --seconds 0 hostile.json | ff-eval | jq -e '.measured.snr_db > 120'
  ff-lower --out code hostile.json >/dev/null
  run -1 grep -r MARK code
  ff-report hostile.json >report.html
  grep -q '&#60;script&#62;MARK' report.html
  run -1 grep '<script' report.html
  [[ ! -e ran ]]
}

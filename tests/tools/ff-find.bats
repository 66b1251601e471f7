#!/usr/bin/env bats

bats_require_minimum_version 1.5.0
load strict

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  # Rounds, not the clock, end these searches, so a busy machine changes nothing.
  export MOST_ROUNDS=1 ROUND_SIZE=2 MOST_CANDIDATES=1
}

teardown() { [[ ! -s $BATS_TEST_TMPDIR/sshd.pid ]] || kill "$(<"$BATS_TEST_TMPDIR/sshd.pid")"; }

# usage: with_tool NAME SCRIPT. Copies the tools and rules, with a script in place of one. It can
# call the real one as $real.
with_tool() {
  local bin
  bin=$(dirname "$(command -v ff-find)")
  mkdir -p prefix/bin prefix/share/fast-filters
  ln -s "$bin"/ff-* prefix/bin
  rm prefix/bin/{ff-find,"$1"}
  cp "$bin/ff-find" prefix/bin
  cp -R "$BATS_TEST_DIRNAME/../../pipelines" prefix/share/fast-filters
  printf '#!/usr/bin/env bash\nreal=%q here=%q\n%s\n' "$bin/$1" "$PWD" "$2" >"prefix/bin/$1"
  chmod +x "prefix/bin/$1"
  PATH=$PWD/prefix/bin:$PATH
}

# An ff-fit that notes each fit of a round, and hangs on the third while a file "hang" exists.
with_hanging_fit() {
  touch hang fits
  # shellcheck disable=SC2016
  with_tool ff-fit 'while read -r design; do
    if [[ $design == *\"job\"* ]]; then
      if [[ -e $here/hang && $(wc -l <"$here/fits") -ge 2 ]]; then echo $$ >>"$here/hung" && exec sleep 300; fi
      jq .job <<<"$design" >>"$here/fits"
    fi
    "$real" "$@" <<<"$design"
  done'
}

wait_for() {
  for _ in {1..600}; do
    eval "$1" && return
    sleep 0.1
  done
  false
}

all_hang() { [[ -s hung && $(cat out/search/*/round-1/*.journal | wc -l) == "$(wc -l <fits)" ]]; }

@test "the answer is the fastest timed design that meets the floor" {
  MOST_CANDIDATES=2 run -0 ff-find gaussian --width 401 --min-snr 30 --name smooth --out out
  [[ $output == *"quality  SNR "*PSNR*"times the fastest exact method"* ]]
  ls out/{smooth.h,smooth.cpp,report.html} out/search/*/round-1/{sampled,normalized,fitted,frontier}.jsonl
  jq -e '.measured.snr_db >= 30 and .method == "search"' out/smooth.json
  # The rule of ff-find(1), whatever the clock gave: within 5% of the fastest, calls of 64 decide.
  jq -es --slurpfile answer out/smooth.json 'map(select(.measured.snr_db >= 30).speed)
    | (map(.msamples_per_s) | max) as $top | map(select(.msamples_per_s >= 0.95 * $top))
    | max_by(.msamples_per_s_64) == $answer[0].speed' out/search/*/timed.jsonl
  grep -qxFf out/smooth.json out/frontier.jsonl
}

@test "a mask is a floor, and the report draws it" {
  run -0 ff-find gaussian --width 401 --max-ripple 0.5 --min-stopband 30 --out out
  [[ $output == *"quality  SNR "*", ripple "*" dB and stopband "* ]]
  jq -e '.method == "search" and .quality.ripple_db <= 0.5 and .quality.stopband_db >= 30' out/filter.json
  grep -c 'Passband and mask' out/report.html
  grep -c 'Stopband and mask' out/report.html
}

@test "awkward paths and two channels: exact designs, in a folder that can be moved" {
  # shellcheck disable=SC2016
  odd='-a b"'\''$(touch ran)#%;é'
  sox -n -r 8000 -c 2 "./$odd.wav" synth 12s sine 700 sine 1900
  XDG_CACHE_HOME=$PWD/cache run -0 ff-find --file "$odd.wav" --budget 0 --out "$odd" --name pair
  [[ $output == *pair_0*"this is the exact filter"*pair_1* ]]
  mv "./$odd" moved
  rm -r "./$odd.wav" cache
  ls moved/pair_{0,1}.{h,cpp} moved/report.html
  jq -es 'map(.target.channel) == [0, 1]' moved/pair.json
  head -n 1 moved/pair.json >moved/left.json
  ff-lower --out again --name pair_0 moved/left.json
  cmp again/pair_0.cpp moved/pair_0.cpp
  [[ -z $(find . -name ran) ]]
}

@test "a floor that cannot be met says so, with the best reached, and writes no code" {
  run -1 ff-find gaussian --width 15 --min-snr 250 --budget 0 --out out
  [[ $output == *"floor of SNR 250 dB cannot be met; the best reached is SNR 1"* && ${#lines[@]} == 1 ]]
  [[ ! -e out/filter.cpp && ! -e out/filter.json ]]
}

@test "wrong values and no compiler each get one line, before anything is written" {
  # shellcheck disable=SC2016
  for option in '--name=a;b' '--budget=-1' '--min-snr=$(ls)' '--max-latency=1.5' --call=0 --seed; do
    run -2 ff-find gaussian --width 15 --out out "$option"
    [[ ${#lines[@]} == 1 && $output == *"${option%%=*}"* ]]
  done
  PATIENCE='1;ls' run -2 ff-find gaussian --width 15 --out out
  [[ ${#lines[@]} == 1 && $output == *PATIENCE* ]]
  run ! ff-find gaussian --width 15 --dims 2 --call 64 --out out
  [[ ${#lines[@]} == 1 && $output == *call* ]]
  CXX=no-such-compiler run -1 ff-find gaussian --width 15 --out out
  [[ ${#lines[@]} == 1 && $output == *"no C++ compiler"* && ! -e out ]]
}

@test "the environment cannot send the results elsewhere, or change the rules" {
  mkdir elsewhere
  echo 'not a rule' >broken.mk
  OUT=$PWD/elsewhere NAME=other ROUND=x CLOSING=x COMPARE=yes MIN_PSNR=300 MAKE=false progress=x \
    MAKEFILES=$PWD/broken.mk GNUMAKEFLAGS=--dry-run run -0 ff-find gaussian --width 15 --budget 0 --out out
  ls out/{filter.{h,cpp,json},frontier.jsonl,report.html}
  [[ -z $(ls -A elsewhere) && $output != *warning* ]]
}

@test "the options for reading a file reach ff-target, and --call reaches every timing" {
  printf '\x00\x00\x80\x3f\x00\x00\x00\x3f' >taps.bin
  run -0 ff-find --file taps.bin --raw float32 --rate=8000 --unit-sum --call 48 --budget 0 --out out
  [[ $output == *"samples a second in calls of 48"* ]]
  jq -e '.call == 48 and .speed.call_length == 48 and .target.sample_rate == 8000' out/search/*/timed.jsonl
}

@test "a search that had no time to compile goes on with the larger budget that it asks for" {
  # shellcheck disable=SC2016
  with_tool ff-decide '[[ -e $here/late && $* == *"--stage compiling" ]] && echo 1 || exec "$real" "$@"'
  touch late
  run -0 ff-find gaussian --width 61 --min-snr 20 --budget 100 --out out
  [[ $output == *"run again with a larger --budget"* ]]
  rm late
  MOST_CANDIDATES=2 run -0 ff-find gaussian --width 61 --min-snr 20 --budget 110 --out out
  [[ $output != *warning* ]]
  jq -es 'any(.method == "search")' out/search/*/timed.jsonl
}

@test "the code is delivered even if the report fails" {
  mkdir bin
  printf '#!/bin/sh\necho broken >&2; exit 1\n' >bin/gnuplot
  chmod +x bin/gnuplot
  PATH=$PWD/bin:$PATH
  run -0 ff-find gaussian --width 15 --budget 0 --out out
  [[ $output == *"there is no report: ff-report: gnuplot failed: broken"* && -s out/filter.cpp && ! -e out/report.html ]]
}

@test "the budget ends a fit that would never finish" {
  with_hanging_fit
  ROUND_SIZE=6 run -0 timeout 200 ff-find gaussian --width 61 --budget 5 --out out
  [[ -s out/filter.cpp ]]
  # shellcheck disable=SC2016
  wait_for '! ps -o stat= -p "$(paste -sd, hung)" 2>/dev/null | grep -qv Z'
}

@test "Ctrl-C keeps the best so far, and a resumed search repeats no fit" {
  with_hanging_fit
  export ROUND_SIZE=5
  set -m
  env --default-signal=INT ff-find gaussian --width 61 --min-snr 20 --out out 2>errors 3>&- &
  set +m
  wait_for all_hang
  kill -INT -- -$!
  status=0
  wait $! || status=$?
  ((status == 130))
  grep -q interrupted errors
  run -1 grep warning errors
  grep -q '"method":"search"' out/search/*/timed.jsonl
  [[ $(grep -c '"method":"search"' out/search/*/fitted.jsonl) == "$(wc -l <fits)" && -s out/frontier.jsonl ]]

  printf '{"job":5,"format":1,"targ' >>"$(echo out/search/*/round-1/*.journal)"
  rm hang
  run -0 ff-find gaussian --width 61 --min-snr 20 --out out
  [[ $(sort -n fits) == "$(seq "$(wc -l <out/search/*/round-1/normalized.jsonl)")" ]]
  [[ $(wc -l <out/search/*/round-1/fitted.jsonl) == "$(wc -l <fits)" ]]
}

@test "a longer search fits all that a shorter one does" {
  export MOST_CANDIDATES=0
  ff-find gaussian --width 61 --min-snr 20 --out short
  MOST_ROUNDS=2 ff-find gaussian --width 61 --min-snr 20 --out long
  [[ -z $(comm -23 <(sort short/search/*/fitted.jsonl) <(sort long/search/*/fitted.jsonl)) ]]
  (($(wc -l <long/search/*/fitted.jsonl) > $(wc -l <short/search/*/fitted.jsonl)))
}

@test "a comparison gives pyramids as many fits as the search, and ends with its figures" {
  MOST_CLOSING_ROUNDS=1 run -0 ff-find gaussian --width 9 --min-snr 5 --compare --out out
  [[ $output != *warning* ]]
  ls out/search/*/closing-1/checked.jsonl
  jq -e '.fitted | .search > 0 and .pyramid >= .search and .frm > 0 and .box3 > 0' out/comparison.jsonl
}

@test "a design that fails to fit does not end the search" {
  # shellcheck disable=SC2016
  with_tool ff-fit 'sed "/^{\"job\":1,/s/\"op\":\"/&broken/" | "$real" "$@"'
  run -0 ff-find gaussian --width 61 --min-snr 20 --out out
  grep -q 'unknown op' out/search/*/log
  [[ $(wc -l <out/search/*/round-1/fitted.jsonl) == 1 ]]
}

@test "rounds stop when they gain nothing" {
  MOST_ROUNDS=9 PATIENCE=2 run -0 ff-find gaussian --width 1 --out out
  [[ $(cd out/search/*/ && echo round-*) == "round-1 round-2 round-3" ]]
}

# Listens on a free loopback port, and notes it in $port. Logins get a home of their own.
start_sshd() {
  mkdir -p home
  ((EUID != 0)) || mkdir -p /run/sshd
  ssh-keygen -q -t ed25519 -N '' -f host_key
  ssh-keygen -q -t ed25519 -N '' -f user_key
  cat >sshd_config <<EOF
ListenAddress 127.0.0.1
HostKey $PWD/host_key
PidFile $PWD/sshd.pid
AuthorizedKeysFile $PWD/user_key.pub
AuthenticationMethods publickey
StrictModes no
SetEnv HOME=$PWD/home
ForceCommand cd && eval "\$SSH_ORIGINAL_COMMAND"
EOF
  for port in $(shuf -i 20000-32000 -n 10); do
    /usr/sbin/sshd -f "$PWD/sshd_config" -p "$port" -E "$PWD/sshd.log" 3>&-
    wait_for '[[ -s sshd.pid ]] || grep -q "Cannot bind" sshd.log'
    [[ -s sshd.pid ]] && return
    rm sshd.log
  done
  false
}

@test "a file of hosts may come from Windows" {
  printf '# logins\r\n\r\n  2/:  \r\n  # more\r\n:' >plain
  for encoding in UTF-8 UTF-16LE; do
    { printf '\xEF\xBB\xBF' && cat plain; } | iconv -f UTF-8 -t $encoding >hosts
    MOST_ROUNDS=0 run -0 ff-find gaussian --width 15 --budget 0 --hosts hosts --out out
    cmp out/search/*/hosts <(printf '2/:\n:\n')
  done
}

@test "fits run over ssh with the target's file sent along, and survive a lost host" {
  start_sshd
  # The first remote batch ends as if the connection had dropped.
  # shellcheck disable=SC2016
  with_tool ff-fit '[[ -n ${SSH_CONNECTION-} && $HOME == "$here/home" ]] || exec "$real" "$@"
    mkdir "$here/dropped" 2>/dev/null && exit 255
    sed "s|\"path\":\"[^\"]*\"|\"path\":\"/not/on/this/host\"|" | "$real" "$@" |
      sed "s|}$|,\"remote\":true}|"'
  echo "2/ssh -F /dev/null -p $port -i $PWD/user_key -o UserKnownHostsFile=$PWD/known_hosts" \
    "-o StrictHostKeyChecking=no -o BatchMode=yes 127.0.0.1" >"my hosts"
  echo "1/false lost-host" >>"my hosts"
  ff-target gaussian --width 61 --taps >"my taps.txt"
  run -0 ff-find --file "my taps.txt" --min-snr 20 --hosts "my hosts" --out out
  jq -es 'length == 2 and all(.remote and .quality)' out/search/*/round-1/fitted.jsonl
  [[ -d dropped && $output == *"lost-host\" does not answer"* && -z $(find home -name 'target-*') ]]
}

#!/usr/bin/env bash
# Sets up a work folder, and runs the rules of pipelines/search/search.mk in it.
set -euo pipefail +o noclobber +o noglob
export LC_ALL=C
started=$((${EPOCHREALTIME//[!0-9]/} / 1000))

usage() {
  cat <<'EOF'
Finds the fastest code for a filter that meets a quality floor.
Usage: ff-find [OPTIONS] TARGET

TARGET is the arguments of ff-target, such as "gaussian --width 801" or "--file hall.wav".

Options:
  -h,--help                   Print this help message and exit
  --min-snr FLOAT             the least SNR, in dB (default: 50, if there is no other floor)
  --min-psnr FLOAT            the least PSNR, in dB
  --max-ripple FLOAT          1D: the most ripple in the passband, in dB
  --min-stopband FLOAT        1D: the least depth of the stopband, in dB
  --max-latency INT [63]      of a 1D filter, in samples
  --call INT [16384]          the samples that a 1D filter gets at a time
  --budget FLOAT [120]        seconds of wall time, compiling and timing included
  --name TEXT [filter]        of the files and of their C functions
  --out TEXT [.]              the folder for the results
  --weight TEXT               weight the error by FREQUENCY:DB pairs, such as 100:-20,1000:0
  --weight-signal TEXT        weight the error by the spectrum of the signal in this file
  --compare                   also search the rest of the frontier, and the baselines
  --hosts TEXT                a file of ssh logins that share the fits
  --like TEXT                 a file of designs for other widths to start from
  --sampling TEXT [guided]    guided or random
  --seed UINT [0]             the seed of the search
EOF
}

say() { printf 'ff-find: %s\n' "${1//[[:cntrl:]]/ }" >&2; }
fail() {
  say "$2"
  exit "$1"
}

declare -A given=([--min-snr]='' [--min-psnr]='' [--max-latency]=63 [--budget]=120 [--name]=filter
  [--out]=. [--hosts]='' [--like]='' [--sampling]=guided [--seed]=0 [--weight]='' [--weight-signal]=''
  [--call]='' [--max-ripple]='' [--min-stopband]='')
compare='' progress='' target=()

read_options() {
  local option
  while (($# > 0)); do
    option=${1%%=*}
    if [[ $1 == -h || $1 == --help ]]; then
      usage
      exit
    elif [[ $1 == --compare ]]; then
      compare=yes
    elif [[ $1 == --taps || $option == --copy-to ]]; then
      fail 2 "$option is for ff-target alone"
    elif [[ $1 == --file && $# -gt 1 ]]; then
      target+=("--file=$2")
      shift
    elif [[ $option != --* || -z ${given[$option]+known} ]]; then
      target+=("$1")
    else
      if [[ $1 == *=* ]]; then
        given[$option]=${1#*=}
      else
        given[$option]=${2-}
        shift
      fi
      [[ -n ${given[$option]} ]] || fail 2 "$option needs a value"
    fi
    shift
  done
}

# These values go on to make, so each must have its form.
check_options() {
  local decimal='(0|[1-9][0-9]{0,6})(\.[0-9]+)?' whole='0|[1-9][0-9]{0,8}'
  check() { [[ -z ${given[$1]} || ${given[$1]} =~ ^($2)$ ]] || fail 2 "$1 must be $3"; }
  for option in --min-snr --min-psnr --max-ripple --budget; do
    [[ ${given[$option]} != .* ]] || given[$option]=0${given[$option]}
  done
  check --min-snr "-?$decimal" "a number of dB"
  check --min-psnr "-?$decimal" "a number of dB"
  check --max-ripple "$decimal" "a number of dB"
  check --min-stopband "$decimal" "a number of dB"
  check --budget "$decimal" "a number of seconds"
  check --max-latency "$whole" "a whole number of samples"
  check --call '[1-9][0-9]{0,8}' "a whole number of samples, from 1"
  check --seed "$whole" "a whole number of at most 9 digits"
  check --sampling 'guided|random' "guided or random"
  check --name '[A-Za-z_][A-Za-z0-9_]*' "a C identifier: letters, digits and underscores"
  for option in ROUND_SIZE PATIENCE MOST_ROUNDS MOST_CANDIDATES MOST_CLOSING_ROUNDS; do
    [[ ${!option:-0} =~ ^($whole)$ ]] || fail 2 "the environment variable $option must be a whole number"
  done
  [[ -n ${given[--min-snr]}${given[--min-psnr]}${given[--max-ripple]}${given[--min-stopband]} ]] ||
    given[--min-snr]=50
  for option in --hosts --like; do
    [[ -z ${given[$option]} || (-r ${given[$option]} && ! -d ${given[$option]}) ]] ||
      fail 1 "$option: cannot read \"${given[$option]}\""
  done
}

find_rules() {
  local bin folder program
  bin=$(dirname -- "$(realpath -- "$0")")
  PATH=$bin:$PATH
  for program in make parallel jq; do
    command -v "$program" >/dev/null || fail 1 "cannot run $program: install it"
  done
  for folder in ../share/fast-filters/pipelines ../../pipelines ../../../pipelines; do
    rules=$bin/$folder/search
    [[ -e $rules/search.mk ]] && return
  done
  fail 1 "cannot find pipelines/search/search.mk from $bin"
}

# Windows may save UTF-16 or a byte-order mark. Logins are ASCII, so dropping those bytes decodes it.
read_hosts() {
  tr -d '\0\376\377' | tr '\r' '\n' | sed -E 's/^\xEF\xBB\xBF//; s/^\s+|\s+$//g' | awk 'NF && !/^#/'
}

# Each question has a work folder of its own, so asking it again resumes its search.
enter_work_folder() {
  local targets question input option rating=()
  out=${given[--out]}
  [[ $out == /* ]] || out=$PWD/$out
  ff-bench </dev/null
  ff-lower --name "${given[--name]}" --out / </dev/null
  targets=$(ff-target "${target[@]}" "--copy-to=$out")
  for option in --weight --weight-signal --max-ripple --min-stopband; do
    [[ -z ${given[$option]} ]] || rating+=("$option=${given[$option]}")
  done
  ((${#rating[@]} == 0)) || targets=$(ff-fit "${rating[@]}" <<<"$targets")
  [[ -z ${given[--call]} ]] || targets=$(ff-cost "--call=${given[--call]}" <<<"$targets")
  settings=("MIN_SNR=${given[--min-snr]}" "MIN_PSNR=${given[--min-psnr]}" "COMPARE=$compare"
    "MAX_LATENCY=${given[--max-latency]}" "SEED=${given[--seed]}" "SAMPLING=${given[--sampling]}")
  question=$({ jq -c 'del(.target.path)' <<<"$targets" && echo "${settings[*]}"; } | sha256sum)
  work=$out/search/${question:0:8}
  mkdir -p "$work" 2>/dev/null || fail 1 "cannot make the folder \"$work\""
  exec 9<"$work"
  flock -w 2 9 || fail 1 "the same search is already running in \"$work\""
  rm -rf "$work"/{rules,hosts,like.jsonl,summary.txt,stage,log}
  mkdir "$work/rules"
  cp "$rules"/*.{mk,sh} "$work/rules"
  [[ -z ${given[--hosts]} ]] || read_hosts <"${given[--hosts]}" >"$work/hosts"
  [[ -z ${given[--like]} ]] || ff-cost <"${given[--like]}" >"$work/like.jsonl"
  cd "$work"
  [[ -e targets.jsonl ]] || { printf '%s\n' "$targets" >targets.part && mv targets.part targets.jsonl; }
  jq -r '.target.sha256 | values | "target-\(.[:16]).data"' <<<"$targets" | sort -u >inputs.txt
  while read -r input; do cp -f "$out/$input" "./$input"; done <inputs.txt
}

show_progress() {
  local left fits
  while kill -0 $$ 2>/dev/null; do
    left=$(((started + budget - ${EPOCHREALTIME//[!0-9]/} / 1000) / 1000))
    fits=$(find . -mindepth 2 \( -name fitted.jsonl -o -name '*.journal' \) -exec cat {} + 2>/dev/null | wc -l)
    printf '\r\033[Kff-find: %s, %d fits, at most %d s left' "$(cat stage 2>/dev/null || echo starting)" \
      "$fits" "$((left > 0 ? left : 0))" >&2
    sleep 1
  done
}

stop_progress() {
  [[ -n $progress ]] || return 0
  kill "$progress" 2>/dev/null || true
  progress=''
  printf '\r\033[K' >&2
}

last_complaint() { grep -Ev '^make(\[[0-9]+\])?: ' log | tail -n 1; }

# Make takes any variable from the environment, where names like OUT are common. So each one that
# the rules or make itself would read is set here, or removed. Fails only if interrupted.
run_rules() {
  local before=$interruptions
  env --unset={MAKE{,FLAGS,LEVEL,FILES,OVERRIDES},GNUMAKEFLAGS,VPATH,BASH_ENV,SHELLOPTS,BASHOPTS} \
    --unset={OUT,ROUND,TURN,CLOSING,HURRIED} make -j2 -f rules/search.mk "${settings[@]}" "NAME=${given[--name]}" \
    "MAX_RIPPLE=${given[--max-ripple]}" "MIN_STOPBAND=${given[--min-stopband]}" \
    "STARTED_MS=$started" "BUDGET_MS=$budget" "$@" </dev/null >>log 2>&1 && return
  ((interruptions == before)) || return 1
  stop_progress
  fail 1 "$(last_complaint || true) (see $work/log)"
}

read_options "$@"
check_options
find_rules
budget=$(jq -n "${given[--budget]} * 1000 | floor")
enter_work_folder

interruptions=0
trap 'interruptions=$((interruptions + 1))' INT
trap stop_progress EXIT
if [[ -t 2 ]]; then
  (trap '' INT && set +e && show_progress) 9<&- &
  progress=$!
fi

if ! { run_rules search && run_rules deliver --old-file=checked.jsonl; }; then
  [[ ! -t 2 ]] || printf '\r\033[K' >&2
  say "interrupted: compiling the best so far; another Ctrl-C gives up"
  started=$((${EPOCHREALTIME//[!0-9]/} / 1000))
  run_rules deliver HURRIED=yes || say "gave up"
fi
stop_progress

awk 'sub(/^(ff-decide: )?warning: /, "warning: ") && !seen[$0]++' log | while read -r line; do say "$line (see $work/log)"; done
if [[ -e summary.txt ]]; then
  [[ -e report.html ]] || say "there is no report: $(grep '^ff-report' log | tail -n 1 || echo 'it was cut short')"
  if [[ -s lowered.jsonl ]]; then
    cat summary.txt
  else
    while read -r line; do say "$line"; done <summary.txt
    exit 1
  fi
fi
if ((interruptions > 0)); then
  trap - INT
  kill -INT $$
fi

#!/usr/bin/env bash
# usage: fit.sh DESIGNS FITTED
# Each fit goes into FITTED.journal as soon as it is done, so a later run takes up where this one
# was stopped. If there is a file named hosts, the work is spread over the machines in it, and the
# files that inputs.txt lists are sent along.
set -euo pipefail

designs=$1 fitted=$2
journal=$fitted.journal waiting=$fitted.waiting
fit="ff-fit --threads 1"

# Lists what is left to do, and fails if that is nothing. A fit may change a design's id, so each is
# known by its line number, in a first field "job".
find_waiting() {
  touch "$journal"
  # A kill can cut the last line short.
  if [[ -n $(tail -c 1 "$journal") ]]; then
    truncate -s "-$(tail -n 1 "$journal" | wc -c)" "$journal"
  fi
  awk -F '[:,]' 'FILENAME == ARGV[1] { done[$2]; next }
    !(FNR in done) { print "{\"job\":" FNR "," substr($0, 2) }' "$journal" "$designs" >"$waiting"
  [[ -s $waiting ]]
}

# usage: batch_size WORKERS
# A batch shares the cost of loading its target; several for each worker keep them all busy.
batch_size() {
  local size=$(($(wc -l <"$waiting") / (3 * $1) + 1))
  echo "$((size < 16 ? size : 16))"
}

# usage: fit_here BATCH_SIZE
# A design that fails to fit is reported by ff-fit, and does not end the search.
fit_here() {
  parallel --plain --will-cite --pipe -N "$1" --line-buffer "$fit" <"$waiting" >>"$journal" ||
    (($? <= 101))
}

# Batches travel as files: with --pipe, the ssh that sends a target's file would swallow them.
fit_on_hosts() {
  local send=(--transferfile '{}') input batch=$fitted.batch-
  while read -r input; do send+=(--transferfile "$input"); done <inputs.txt
  rm -f "$batch"*
  split -l "$(batch_size "$(wc -l <hosts)")" "$waiting" "$batch"
  parallel --plain --will-cite --line-buffer --sshloginfile ./hosts --env FF_TOOLS --workdir ... \
    "${send[@]}" --cleanup "$remote_path $fit <{}" ::: "$batch"* </dev/null >>"$journal" || true
  rm -f "$batch"*
}

# For the rest of this run. Parallel's own --filter-hosts fails on logins that have ssh options.
drop_lost_hosts() {
  local host
  while read -r host; do
    if timeout 20 parallel --plain --will-cite --sshloginfile <(echo "$host") --env FF_TOOLS \
      "$remote_path ff-fit" ::: --help </dev/null >/dev/null; then
      echo "$host"
    else
      echo "warning: the host \"$host\" does not answer, or cannot run ff-fit" >&2
    fi &
  done <hosts | sort >hosts.part
  mv hosts.part hosts
}

if [[ -s hosts ]]; then
  export PARALLEL_SSH=${PARALLEL_SSH:-ssh -o BatchMode=yes -o ConnectTimeout=10 -o ServerAliveInterval=5}
  # A host that has no ff-fit installed may have it in the same folder as this machine.
  FF_TOOLS=$(dirname "$(command -v ff-fit)")
  export FF_TOOLS
  remote_path="PATH=\"\$PATH:\$FF_TOOLS\""
  find_waiting && fit_on_hosts
  # What a lost host left undone goes to those that still answer, and at last to this machine.
  if find_waiting; then
    drop_lost_hosts
    [[ ! -s hosts ]] || fit_on_hosts
  fi
fi
find_waiting && fit_here "$(batch_size "$(nproc)")"
# A fit that crashed has taken the rest of its batch along, so those now get a process each.
find_waiting && fit_here 1

sort -t : -k 2,2n -u "$journal" | sed 's/^{"job":[0-9]*,/{/' | ff-cost >"$fitted.part"
mv "$fitted.part" "$fitted"
rm "$waiting" "$journal"

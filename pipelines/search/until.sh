#!/usr/bin/env bash
# usage: until.sh DEADLINE COMMAND...
# Runs the command, and ends it and all that it started at DEADLINE, in milliseconds since 1970.
# Running out of time is no failure.
set -u

left=$((${1:?there is no deadline} - ${EPOCHREALTIME//[!0-9]/} / 1000))
shift
((left > 0)) || exit 0

# timeout makes a process group of its own, which Ctrl-C does not reach. So signals are passed on,
# and setpriv sends one if this script is killed outright. It then ends by a signal, which stops
# the calling shell too.
trap 'kill "$!"; wait "$!"; trap - INT; kill -INT $$' INT TERM HUP
setpriv --pdeathsig TERM timeout --kill-after=1 "${left}e-3" "$@" <&0 &
wait "$!"
status=$?
((status == 124 || status == 137)) || exit "$status"

#!/usr/bin/env bats

load strict
load refused

exact() { ff-target "$@" | ff-enum --method direct | ff-fit; }

# Writes float sound at 8 kHz from lines of values, and prints such lines.
sound() { awk -v n="$2" 'BEGIN { print "; Sample Rate 8000\n; Channels " n } { print NR, $0 }' | sox -V1 -t dat - -e float -b 32 "$1"; }
samples() { ff-target --file "$1" --taps | xargs; }

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return
  printf '0.5 0.25 0.125 0\n0 0.25 0 -0.5\n' | sound four.wav 4
  exact --file four.wav >four.json
  head -n 2 four.json >pair.json
  head -n 1 four.json >half.json
  echo 0 0 4 | exact --file - >loud.json
}

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  cp "$BATS_FILE_TMPDIR"/*.json .
  printf '0.5\n-0.25\n' | sound mono.wav 1
  printf '0.5 0\n0 0.25\n' | sound stereo.wav 2
}

@test "one design filters every channel, and the tail is kept" {
  ff-apply half.json stereo.wav out.wav
  [ "$(samples out.wav)" = "0.25 0 0 0.125 0 0" ]
}

@test "a pair plays mono or stereo, and four designs are true stereo" {
  ff-apply pair.json mono.wav out.wav
  [ "$(samples out.wav)" = "0.25 0.125 -0.125 0.0625 0 -0.0625" ]
  ff-apply pair.json stereo.wav out.wav
  [ "$(samples out.wav)" = "0.25 0 0 0.0625 0 0.0625" ]
  tac four.json | ff-apply - stereo.wav out.wav
  [ "$(samples out.wav)" = "0.25 0.125 0.03125 0.125 0 -0.125" ]
  echo 0.5 0 0 | sound three.wav 3
  refused 1 "2 designs do not suit 3 channels" ff-apply pair.json three.wav out.wav
  ff-apply pair.json three.wav out.wav --route 0:1,0+2:0 --gain -6.0206
  [[ $(samples out.wav) == 0.062*" 0.12"*" 0.062"*" 0" ]]
}

@test "a response's silent channels get no design, and stay silent" {
  printf '0.5 0 0 0.25\n0 0 0 -0.5\n' | sound apart.wav 4
  [ "$(samples apart.wav)" = "0.5 0 0 0.25 0 0 0 -0.5" ]
  MOST_ROUNDS=0 ff-find --file apart.wav --budget 0 --out found 2>warnings
  grep -q 'all zeros' warnings
  [ "$(echo found/*.h)" = "found/filter_0.h found/filter_3.h" ]
  ff-apply found/filter.json stereo.wav out.wav
  [ "$(samples out.wav)" = "0.25 0 0 0.0625 0 -0.125" ]
  head -n 1 found/filter.json | ff-apply - stereo.wav out.wav
  [ "$(samples out.wav)" = "0.25 0 0 0.125 0 0" ]
  refused 1 "channel 1: all taps are zero" ff-target --file apart.wav --channel 1
  echo 0 0 | sound nothing.wav 2
  refused 1 "all taps are zero" ff-target --file nothing.wav
}

@test "each channel's own latency is taken out, across blocks" {
  early=$(jq -c '.tree = {op: "fir", offset: -3, width: 5, taps: [0, 0, 0, 0.5, 0]} | .target.channel = 1' half.json)
  echo "$early" >>half.json
  sox -R -n -r 8000 -b 16 in.wav synth 3 noise gain -7
  ff-apply half.json in.wav out.wav --float
  sox in.wav -e float -b 32 expected.wav vol 0.5 pad 0 1s remix 1 1
  cmp <(ff-target --file out.wav --taps) <(ff-target --file expected.wav --taps)
}

@test "the encoding is kept, and the extension sets the format" {
  sox -n -r 8000 -b 24 --comment Title=Tone in.flac synth 0.1 sine 300
  ff-apply half.json in.flac out.AIFF
  [ "$(soxi -t out.AIFF) $(soxi -b out.AIFF) $(soxi -s out.AIFF)" = "aiff 24 801" ]
  ff-apply half.json in.flac out.flac
  soxi -a out.flac | grep -qi title=Tone
  refused 2 "no sound format" ff-apply half.json in.flac out.png
}

@test "integer output clips with a warning, and --float does not" {
  sox -D mono.wav -b 16 in.wav
  run ff-apply loud.json in.wav out.wav
  [[ $status == 0 && $output == *"1 samples clipped, by up to 6.0 dB"* ]]
  [ "$(samples out.wav)" = "0 0 0.999969482421875 -1" ]
  [ -z "$(ff-apply loud.json in.wav out.wav --float 2>&1)" ]
  [ "$(samples out.wav)" = "0 0 2 -1" ]
}

@test "what does not suit the design is refused" {
  sox -n -r 44100 other.wav synth 0.01 sine 300
  refused 1 "--rate 44100" ff-apply half.json other.wav out.wav
  exact --file mono.wav --rate 44100 | ff-apply - other.wav advised.wav
  vips black in.png 4 4
  refused 1 "is a picture" ff-apply half.json in.png out.png
  refused 1 "cannot read it as sound" ff-apply half.json pair.json out.wav
  refused 1 "no design" ff-apply /dev/null mono.wav out.wav
  refused 1 '"tree" is missing' ff-apply "$(ff-target gaussian --width 3)" mono.wav out.wav
  [ ! -e out.wav ]
}

@test "the input is never written over" {
  cp mono.wav before.wav
  ln -s mono.wav link.wav
  refused 2 "same file" ff-apply half.json mono.wav ./mono.wav
  refused 2 "same file" ff-apply half.json mono.wav link.wav
  refused 2 "same file" ff-apply half.json mono.wav half.json
  cmp mono.wav before.wav
  mkfifo pipe.wav
  refused 1 "not a regular file" ff-apply half.json mono.wav pipe.wav
}

@test "a full disk or a truncated input leaves the old output and nothing else" {
  sox -n -r 8000 -b 16 in.flac synth 10 noise
  head -c 100000 in.flac >short.flac
  ff-apply half.json in.flac whole.flac
  mkdir folder
  echo old | tee folder/out.wav >folder/out.flac
  refused 1 "too large" prlimit --fsize=50000 ff-apply half.json in.flac folder/out.wav
  # Only the encoder's last write fails.
  refused 1 "too large" prlimit --fsize=$(($(stat -c %s whole.flac) - 1)) ff-apply half.json in.flac folder/out.flac
  refused 1 truncated ff-apply half.json short.flac folder/out.wav
  [ "$(find folder -type f -exec cat {} +)" = $'old\nold' ]
}

@test "a signal leaves no part of a file" {
  sox -n -r 8000 -b 16 in.wav synth 10 noise
  mkdir folder
  mkfifo slow.wav
  ff-apply half.json slow.wav folder/out.wav 3>&- &
  exec 8>slow.wav
  head -c 40000 in.wav >&8
  timeout 100 bash -c 'until find folder -type f | grep -q .; do sleep 0.05; done'
  kill $!
  wait $! || [ $? = 143 ]
  [ -z "$(ls -A folder)" ]
}

@test "an exact design plays from a moved folder, under any name" {
  echo 0 0 4 >taps.txt
  mkdir results
  exact --file taps.txt --copy-to results >results/design.json
  mv -- results "-it's \$a #1 %s" && rm taps.txt
  ff-apply -- "-it's \$a #1 %s/design.json" mono.wav "-é [1].wav"
  [ "$(samples "./-é [1].wav")" = "0 0 2 -1" ]
}

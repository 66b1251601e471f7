#!/usr/bin/env bats

load strict
load refused

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  export XDG_CACHE_HOME=$PWD/cache
  kemar=/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa
}

taps() { ff-target --taps "$@" | xargs; }

# Fits a design, which needs the taps to be read again.
fit() { ff-enum --method direct "$@" | ff-fit; }

# Stereo, with values that every encoding holds exactly.
stereo() {
  printf '; Sample Rate 8000\n; Channels 2\n0 0.5 0.25\n1 -0.25 0\n2 0.125 -1\n' | sox -V1 -D -t dat - "$@"
}

@test "sound is told by its content, in every encoding" {
  for format in '-b 8 -t wav' '-b 16 -t wav' '-b 24 -t wav' '-b 32 -t wav' '-e float -b 32 -t wav' \
    '-e float -b 64 -t wav' '-b 16 -B -t wav' '-b 16 -t aiff' '-b 24 -t flac'; do
    read -ra words <<<"$format"
    stereo "${words[@]}" sound.txt
    [ "$(taps --file sound.txt)" = "0.5 0.25 -0.25 0 0.125 -1" ]
  done
}

@test "a WAV may have extra chunks, or the length that a pipe leaves" {
  stereo -b 16 a.wav
  { head -c 36 a.wav && printf 'junk\3\0\0\0abc\0' && tail -c +37 a.wav && printf 'LIST\4\0\0\0INFO'; } >b.irs
  [ "$(taps --file b.irs --channel 1)" = "0.25 0 -1" ]
  [ "$(stereo -b 16 -t wav - | taps --file - --channel 1)" = "0.25 0 -1" ]
}

@test "a truncated file is reported" {
  for type in wav aiff flac w64 au; do
    sox -n -r 8000 -b 16 "whole.$type" synth 2 noise
    head -c 20000 "whole.$type" >short
    refused 1 truncated ff-target --file short
  done
  vips gaussnoise whole.png 64 64
  head -c 2000 whole.png >short
  refused 1 truncated ff-target --file short
  head -c 500000 "$kemar" >short
  refused 1 truncated ff-target --file short --index 0
}

@test "each channel gets a record with the sample rate, unless one is picked" {
  stereo -b 16 a.wav
  [ "$(ff-target --file a.wav | jq -c '.target | [.name, .channel, .sample_rate, .shape]' | xargs)" = \
    "[a_ch0,0,8000,[3]] [a_ch1,1,8000,[3]]" ]
  [ "$(ff-target --file a.wav --channel 1)" = "$(ff-target --file a.wav | tail -n 1)" ]
  refused 1 "no channel 2" ff-target --file a.wav --channel 2
  ff-target --file a.wav --rate 16000 | fit | jq -se 'map(.target.sample_rate) == [16000, 16000]'
}

@test "a SOFA measurement is picked by index or by direction" {
  refused 1 --azimuth ff-target --file "$kemar"
  right=$(ff-target --file "$kemar" --azimuth -89 --elevation 2)
  [ "$right" = "$(ff-target --file "$kemar" --azimuth 270)" ]
  [ "$right" = "$(ff-target --file "$kemar" --index "$(jq -s '.[0].target.index' <<<"$right")")" ]
  ff-target --file "$kemar" --azimuth 90 --taps |
    awk '{ left += $1 ^ 2; right += $2 ^ 2 } END { exit !(NR == 512 && left > 10 * right) }'
  refused 1 "from 0 to 709" ff-target --file "$kemar" --index 710
}

@test "a picture is a kernel, also for tools without libvips" {
  printf 'P2 3 2 255 0 10 20 30 40 100\n' >k.pgm
  vips copy k.pgm grey.png
  vips colourspace grey.png rgb.png srgb
  vips linear rgb.png colour.tif '1 2 0.5' 0
  [ "$(ff-target --file grey.png --taps)" = $'0 10 20\n30 40 100' ]
  [ "$(taps --file rgb.png --unit-sum)" = "0 0.05 0.1 0.15 0.2 0.5" ]
  [ "$(taps --file colour.tif --channel 2)" = "0 5 10 15 20 50" ]
  ff-target --file colour.tif | ff-enum --method separable | ff-fit |
    jq -se 'map(.quality.snr_db > 200) == [true, true, true]'
  for tool in fit enum cost lower bench eval; do
    libraries=$(ldd "$(command -v "ff-$tool")")
    [[ $libraries != *vips* ]]
  done
}

@test "taps from standard input or a pipe can be read again later" {
  echo '1 2 3' | ff-target --file - >a.json
  ff-target --file <(echo '4; 5,5') >b.json
  fit a.json b.json | jq -se 'map(.target.shape) == [[3], [2]]'
  [ "$(stat -c %a cache/fast-filters)" = 700 ]
}

@test "the options that settle a file stay in its record" {
  printf '2024-01-05\n1,5;2\n3,5;4\n1,5;9\n' >t.csv
  ff-target --file t.csv --skip 1 --decimal comma --column 1 --rate 100 | fit | jq -e '.target.shape == [3]'
  printf '[1 2\n 3 4]' >m.txt
  ff-target --file m.txt --dims 1 | fit | jq -e '.target.shape == [4]'
}

@test "a missing or changed file is an error, unless a copy lies beside the record" {
  echo 1 2 1 >taps.txt
  ff-target --file taps.txt | ff-enum --method direct >plain.json
  echo 1 2 2 >taps.txt
  refused 1 "has changed" ff-fit plain.json
  rm taps.txt
  refused 1 "is missing" ff-fit plain.json

  echo 1 2 1 >taps.txt
  ff-target --file taps.txt --copy-to results | ff-enum --method direct >design.json
  mv design.json results && mv results moved && rm taps.txt
  ff-fit <moved/design.json
  rm -r cache
  ff-fit moved/design.json
  (cd moved && ff-fit <design.json)
}

@test "a record cannot make a tool wait on a pipe or read a device" {
  mkfifo fifo
  echo 1 2 1 >taps.txt
  ff-target --file taps.txt | ff-enum --method direct >design.json
  for path in fifo /dev/zero; do
    refused 1 "is missing" timeout 20 ff-fit "$(jq -c --arg path $path '.target.path = $path' design.json)"
  done
}

@test "any path works" {
  for name in "a b" "it's \"q\"" "\$(x) #1 %d" -dash "фильтр 滤波" $'new\nline' $'latin\xE9'; do
    echo 1 2 1 >"./$name"
    ff-target --file="$name" | fit | jq -e '.target.shape == [3]'
  done
}

@test "bad taps and wrong usage each get one line and their status" {
  echo 0 0 >zero.txt
  echo 1 nan >nan.txt
  refused 1 "zero.txt: all taps are zero" ff-target --file zero.txt
  refused 1 "tap 1 is NaN" ff-target --file nan.txt
  refused 1 "No such file" ff-target --file absent.txt
  refused 1 "directory" ff-target --file .
  truncate -s 300M huge
  refused 1 "more than 268435456 bytes" ff-target --file huge
  refused 2 "family or a --file" ff-target
  refused 2 "--width" ff-target gaussian
  refused 2 "4194304" ff-target gaussian --width 5000000
}

#!/usr/bin/env bash
# usage: run.sh FOLDER SECONDS FUZZER...
# Runs the fuzzers in FOLDER, on what they found before and on fresh seeds.
set -euo pipefail
cd "$1"
seconds=$2
shift 2

seed() { cat >"$(mktemp "corpus/$1/seed-XXXXXX")"; }

seed_text() {
  local text
  for text in 'n;h\n0;0,5\n1;-0,25\n2;1E-3\n' ',0,1\n0,1.5,2\n1,3,4\n' '\xFF\xFE1\0 \x002\0' \
    'float k[2][2] = {{1.f, 2}, /* a */ {3, 4}};' 'h = [1 2 ...\n 3; 4 5 6]\x27;' \
    'array([np.float64(1), 2.], dtype=float32)' '{"taps": [[1, 2], [3, 4]]}' \
    'h =\n 1.0e-03 *\n Columns 1 and 2:\n 1 2\n Column 3:\n 3\n' '# a\n"1,5"\t\xE2\x88\x922\r\n' \
    'Rate: 8000\nn,h,note\n0,.5,a\n1,.2,"b, c"\n2,.1,\n' 'f (Hz)\tdB\n20\t1\n40\t2\n' \
    '#define N 2\nconst int16_t a[N][1] = {(short)0xFFF0, 4/2}, b[] = {0x1p2f};\nint n = sizeof(a);' \
    'k = 1/16*np.array([[1, 2], [2, 4]]).T / 2\nfs = 8' '{"shape": [1, 2], "a": {"h": [1, 2]}}' \
    '; c\nRadix = 16;\nCoefficient_Width = 10;\nCoefData = 3fd,\n064;' 'radix=2;coefdata=01 11;' \
    '% Coefficient Format: Hexadecimal\n% Filter Length : 1\n% Arithmetic : fixed\n% Numerator : s8,7\nNumerator:\nfd\n' \
    '* REW\n2 // Response length\n1E-4 // Sample interval\n* Data start\n1\n2\n' \
    '/* rePhase\nsampling frequency: 8 Hz\nimpulse length: 1 samples */\n1' \
    'restype,fir\nfs,8\nntaps,2\ntaps,1,2\n' 'b0 = 1,\nb1 = 2,\nh[2] = 3;' 'CONV NORM\n1 2\n3 4\n' \
    '3 1 4 0\n1 2 1\n' '3x1+1+0: 1,nan,-; 1: 2 ' \
    '%YAML:1.0\nk: !!opencv-matrix\n rows: 1\n cols: 2\n dt: f\n data: [1, 2]' \
    '# name: a\n# type: matrix\n# ndims: 3\n 1 1 2\n1\n2\n# name: b\n# type: scalar\n3\n'; do
    printf '\0\0%b' "$text" | seed text
  done
}

seed_binary() {
  local type header="{'descr': '<f2', 'fortran_order': True, 'shape': (2, 2), }"
  printf '\x93NUMPY\1\0%b\0%s12345678' "\\x$(printf %x ${#header})" "$header" | seed binary
  printf 'RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1F\0\0\x80\x3E\0\0\2\0\x10\0data\4\0\0\0abcd' |
    seed binary
  printf 'MATLAB%118s\0\1IM\x0E\0\0\0\0\0\0\0' '' | seed binary
  for type in aiff au caf flac w64 ogg; do
    sox -V1 -n -r 8000 -c 1 "short.$type" synth 16s sine 500
    seed binary <"short.$type"
  done
  cat short.ogg short.ogg | seed binary
  # Two silent MPEG frames after an empty tag.
  { printf 'ID3\4\0\0\0\0\0\0' && printf '\xFF\xE3\x18\xC0%68s' '' '' | tr ' ' '\0'; } | seed binary
}

seed_record() {
  local record
  while read -r record; do seed record <<<"$record"; done < <(
    for family in 'lanczos --width 31' 'gabor --width 15'; do
      for method in search fft; do
        xargs ff-target <<<"$family" | ff-enum --count 12 --method $method
      done
    done | ff-fit --iterations 1
  )
}

# libsndfile leaks its Vorbis decoder when it cannot open an Ogg file.
echo leak:libvorbis >leaks.txt
export LSAN_OPTIONS=suppressions=leaks.txt:print_suppressions=0

mkdir -p finds
for fuzzer; do
  mkdir -p "corpus/$fuzzer"
  rm -f "corpus/$fuzzer"/seed-*
  "seed_$fuzzer"
  "./$fuzzer-fuzzer" -max_total_time="$seconds" -max_len=8192 -timeout=10 -verbosity=0 \
    -print_funcs=0 -print_final_stats=1 -artifact_prefix="finds/$fuzzer-" "corpus/$fuzzer"
done

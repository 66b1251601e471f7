#!/usr/bin/env bash
# usage: demo.sh FOLDER DOWNLOADS BUDGET
# Each filter is also applied exactly, by FFTW, and the two results are compared in float.
set -euo pipefail
export LC_ALL=C

folder=$1 downloads=$2 budget=$3
unpack=$(dirname "$0")/unpack.sh
speech=$("$unpack" alsa-utils usr/share/sounds/alsa/Front_Center.wav "$downloads")
photo=$("$unpack" python3-skimage usr/lib/python3/dist-packages/skimage/data/astronaut.png "$downloads")
mkdir -p "$folder"
cd "$folder"

# usage: find_filter NAME ARGUMENT OF ff-find...
find_filter() {
  echo
  echo "\$ ff-find ${*:2} --budget $budget --name $1"
  ff-find "${@:2}" --budget "$budget" --name "$1" --out "$1"
  # In 1D, the designs that fix a transform size are those that use FFTW.
  jq -c '{format, target}' "$1/$1.json" | ff-enum --method fft |
    jq -c 'select(.tree.size or .tree.height)' | ff-fit | ff-bench |
    jq -sc 'max_by(.speed.msamples_per_s)' >"$1/fftw.json"
}

# usage: print_result NAME INPUT SNR
print_result() {
  jq -rs --arg input "$2" --argjson snr "$3" 'map(.speed.msamples_per_s) as [$ours, $fftw]
    | "On \($input): error \($snr | round) dB below the result of FFTW",
      "  \($ours | round) million samples a second, against \($fftw | round) for FFTW: "
      + "\($ours / $fftw * 10 | round / 10) times as fast"' "$1/$1.json" "$1/fftw.json"
}

sound_level() { sox "$@" -n stats 2>&1 | awk '/^RMS lev dB/ { print $4 == "-inf" ? -300 : $4 }'; }

mean_square() {
  vips multiply "$1" "$1" scratch.v
  vips avg scratch.v
}

find_filter muffle lanczos --width 201 --min-snr 50
sox "$speech" -e floating-point speech.wav
ff-apply muffle/muffle.json speech.wav speech-muffled.wav
ff-apply muffle/fftw.json speech.wav speech-exact.wav
signal=$(sound_level speech-exact.wav)
error=$(sound_level -m -v 1 speech-muffled.wav -v -1 speech-exact.wav)
print_result muffle "the speech recording" "$(jq -n "($signal) - ($error)")"

find_filter blur gaussian --width 101 --dims 2 --min-snr 50
ff-apply blur/blur.json "$photo" photo-blurred.png
vips cast "$photo" photo.tif float
ff-apply blur/blur.json photo.tif blurred.tif
ff-apply blur/fftw.json photo.tif exact.tif
vips subtract blurred.tif exact.tif difference.v
vips linear difference.v photo-error-x100.png 100 128 --uchar
signal=$(mean_square exact.tif)
error=$(mean_square difference.v)
print_result blur "the photograph" "$(jq -n "10 * ($signal / ($error + 1e-30) | log10)")"
rm photo.tif blurred.tif exact.tif difference.v scratch.v

echo
echo "In $folder: speech-muffled.wav, photo-blurred.png, photo-error-x100.png,"
echo "and the code and report.html of each filter in muffle/ and blur/."

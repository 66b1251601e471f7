#!/usr/bin/env bats

load strict
load refused

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return
  # Takes each pixel from one to the left and two above, times 3/4, and a quarter from itself.
  printf '0 0 0\n0 0 0\n0 0.25 0\n0 0 0\n0 0 0.75\n' >kernel.txt
  ff-target --file kernel.txt | ff-enum --method separable | ff-fit >shift.json
}

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  shift=$BATS_FILE_TMPDIR/shift.json
}

# usage: noise FILE WIDTH HEIGHT BANDS FORMAT SCALE
noise() {
  vips gaussnoise wide.v $(($2 * $4)) "$3" --seed 1 --mean $((100 * $6)) --sigma $((30 * $6))
  vips bandfold wide.v bands.v --factor "$4"
  vips cast bands.v cast.v "$5"
  vips copy cast.v "$1" "${@:7}"
}

# usage: differ_by_at_most LIMIT A B
differ_by_at_most() {
  vips subtract "$2" "$3" difference.v
  awk -v most="$(vips max difference.v)" -v least="$(vips min difference.v)" -v limit="$1" \
    'BEGIN { print least, most; exit !(most <= limit && least >= -limit) }'
}

# usage: shifted IN OUT EXTEND. What shift.json should give, through libvips alone.
shifted() {
  vips embed "$1" moved.v 1 2 "$(vipsheader -f width "$1")" "$(vipsheader -f height "$1")" --extend "$3"
  vips sum "moved.v moved.v moved.v $1" four.v
  vips linear four.v "$2" 0.25 0
}

@test "each depth and format is filtered and kept" {
  for kind in 'png 1 uchar 1 b-w' 'png 3 ushort 257 rgb16' 'tif 3 uchar 1 srgb' 'tif 1 float 9 b-w'; do
    read -r type bands format scale meaning <<<"$kind"
    noise "in.$type" 37 23 "$bands" "$format" "$scale" --interpretation "$meaning"
    ff-apply "$shift" "in.$type" "out.$type" --border edge
    [ "$(vipsheader "out.$type" | cut -d: -f2)" = "$(vipsheader "in.$type" | cut -d: -f2)" ]
    shifted "in.$type" expected.v copy
    differ_by_at_most 0.501 "out.$type" expected.v
  done
  refused 1 "write a .tif" ff-apply "$shift" in.tif out.png
  refused 1 "8 bits" ff-apply "$shift" in.png out.jpg
}

@test "a colour that a kernel lacks comes out black" {
  printf 'P3 1 1 255 1 0 0\n' >red.ppm
  printf 'P3 2 1 255 10 20 30 40 50 60\n' >in.ppm
  vips copy red.ppm red.png && vips copy in.ppm in.png
  ff-target --file red.png | ff-enum --method separable | ff-fit | ff-apply - in.png out.png
  [ "$(vips getpoint out.png 1 0 | xargs)" = "40 0 0" ]
}

@test "each border is right" {
  printf 'P2 2 3 255 4 8 16 32 64 128\n' >in.pgm
  vips copy in.pgm in.png
  pixels() { ff-apply "$shift" in.png out.png "$@" && ff-target --file out.png --taps | xargs; }
  [ "$(pixels --border zero)" = "1 2 4 8 16 35" ]
  [ "$(pixels --border edge)" = "4 5 7 11 19 35" ]
  [ "$(pixels --border wrap)" = "25 14 100 56 22 35" ]
  [ "$(pixels --border symmetric)" = "13 14 7 11 19 35" ]
  [ "$(pixels)" = "97 50 28 20 22 35" ]
}

@test "a transparent pixel's colour does not bleed" {
  printf 'P2 2 1 255 200 40\n' >grey.pgm
  printf 'P2 2 1 255 0 255\n' >alpha.pgm
  vips bandjoin 'grey.pgm alpha.pgm' in.png
  ff-apply "$shift" in.png out.png --border wrap
  [ "$(vips getpoint out.png 0 0 | xargs), $(vips getpoint out.png 1 0 | xargs)" = "40 191, 40 64" ]
}

@test "a kernel that sums to zero leaves alpha alone, and clipping is reported" {
  echo 1 -1 | ff-target --file - --dims 2 | ff-enum --method separable | ff-fit >edges.json
  printf 'P2 2 1 255 200 50\n' >grey.pgm
  printf 'P2 2 1 255 102 255\n' >alpha.pgm
  vips bandjoin 'grey.pgm alpha.pgm' in.png
  run ff-apply edges.json in.png out.png
  [[ $status == 0 && $output == *"1 values clipped"* ]]
  [ "$(vips getpoint out.png 0 0 | xargs), $(vips getpoint out.png 1 0 | xargs)" = "30 102, 0 255" ]
  vips cast in.png in.tif float
  [ -z "$(ff-apply edges.json in.tif out.tif 2>&1)" ]
}

@test "the profile and each orientation are kept, and the kernel acts on what is shown" {
  noise plain.v 13 9 3 uchar 1 --interpretation srgb
  for orientation in 2 3 4 5 6 7 8; do
    vips copy plain.v 'in.tif[profile=srgb]'
    tiffset -s 274 $orientation in.tif
    ff-apply "$shift" in.tif out.tif --border wrap --threads 1
    [ "$(vipsheader -f orientation out.tif) $(vipsheader -f width out.tif)" = "$orientation 13" ]
    vips autorot in.tif shown.v
    vips autorot out.tif result.v
    shifted shown.v expected.v repeat
    differ_by_at_most 0.501 result.v expected.v
  done
  ff-apply "$shift" in.tif out.jpg
  ff-apply "$shift" out.jpg out.png
  for out in out.tif out.jpg out.png; do
    [ "$(vipsheader -f icc-profile-data $out)" = "$(vipsheader -f icc-profile-data in.tif)" ]
    [ "$(vipsheader -f orientation $out)" = 8 ]
  done
}

@test "strips join as if the picture were filtered whole" {
  # A coarse resampler, whose phases differ enough to show a strip that starts on the wrong one.
  ff-target gaussian --width 41 --dims 2 | jq -c '{kind: "fir", width: 8, taps: [range(8) | 1]} as $box | .tree = {
    op: "resample", axis: "y", factor: 8, offset: 5, prefilter: $box, interpolator: $box,
    child: {op: "cascade", children: [{op: "fir", axis: "y", width: 3, taps: [0.05, 0.025, 0.05]},
      {op: "fir", axis: "x", offset: 20, width: 1, taps: [1]}]}}' >blur.json
  noise column.v 1 613 1 float 1
  vips replicate column.v narrow.tif 64 1
  vips replicate column.v wide.tif 16384 1
  for border in mirror wrap; do
    ff-apply blur.json narrow.tif whole.tif --border $border
    ff-apply blur.json wide.tif strips.tif --border $border
    vips crop strips.tif part.v 0 0 64 613
    differ_by_at_most 0.001 part.v whole.tif
  done
}

@test "sound, a truncated picture and a full disk leave no file" {
  sox -n in.wav synth 0.01 sine 300
  noise in.png 200 200 1 uchar 1
  head -c 9000 in.png >short.png
  ff-apply "$shift" in.png compiled.png
  mkdir folder
  refused 1 "is sound" ff-apply "$shift" in.wav folder/out.wav
  refused 1 "short.png" ff-apply "$shift" short.png folder/out.png
  for type in png jpg tif; do
    refused 1 "too large" prlimit --fsize=5000 ff-apply "$shift" in.png folder/out.$type
  done
  [ -z "$(ls -A folder)" ]
}

@test "--sigma blurs without a compiler, also across strips" {
  for kind in '3 uchar 1 srgb 1.5 60' '1 ushort 257 grey16 7 60' '1 uchar 1 b-w 2 2300'; do
    read -r bands format scale meaning sigma size <<<"$kind"
    noise in.tif "$size" "$size" "$bands" "$format" "$scale" --interpretation "$meaning"
    CXX=no-such-compiler ff-apply --sigma "$sigma" in.tif out.tif --border edge
    vips gaussblur in.tif expected.v "$sigma" --min-ampl 0.001 --precision float
    differ_by_at_most "$scale" out.tif expected.v
  done
  ff-apply --sigma 0 in.tif out.tif
  differ_by_at_most 0 in.tif out.tif
  refused 2 "at least 0" ff-apply --sigma -1 in.tif out.tif
  refused 2 "IN OUT" ff-apply --sigma 1 "$shift" in.tif out.tif
  refused 1 "no PNG" ff-apply --sigma 1 "$shift" out.tif
}

@test "--sigma does not spread the colour of transparent pixels" {
  vips black black.v 8 8 --bands 4
  vips linear black.v left.v 1 '255 0 0 0' --uchar
  vips linear black.v right.v 1 '0 200 0 255' --uchar
  vips join left.v right.v both.v horizontal
  vips copy both.v in.png --interpretation srgb
  ff-apply --sigma 3 in.png out.png
  [[ $(vips getpoint out.png 8 4 | xargs) == "0 200 0 14"[45] ]]
}

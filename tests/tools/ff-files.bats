#!/usr/bin/env bats

load strict
load refused
load strict

setup_file() { (cd "$BATS_FILE_TMPDIR" && /usr/bin/python3 "$BATS_TEST_DIRNAME/write_filter_files.py"); }

setup() {
  cd "$BATS_FILE_TMPDIR" || return
  export XDG_CACHE_HOME=$BATS_TEST_TMPDIR/cache
  row=$'0.5\n-0.25\n2' kernel=$'1 2 3\n4 5 6' second_page=$'10 20 30\n40 50 60'
}

# usage: reads TAPS FILE [OPTION...]
reads() { diff <(echo "$1") <(ff-target --taps --file "${@:2}" 2>&1); }

@test "the only array of a file needs no name, whatever scalars and text are beside it" {
  reads "$row" one.npz
  reads "$row" one.mat
  reads "$kernel" plain.h5
  reads "$kernel" scaled.fits
  reads "$kernel" extension.fits
}

@test "several arrays are listed, and one is picked by name" {
  for file in several.npz several.mat v73.mat; do
    refused 1 '"k" (2 by 3)' ff-target --file $file
    refused 1 '"k" (2 by 3)' ff-target --file $file --variable absent
    reads "$kernel" $file --variable k
    refused 1 --index ff-target --file $file --variable s
    reads "$second_page" $file --variable s --index 1
  done
  for file in several.mat v73.mat; do reads "$row" $file --variable eq.taps; done
  for file in several.npz several.mat; do refused 1 complex ff-target --file $file --variable z; done
  refused 1 '"PSF" (2 by 3), "2" (2 by 3) with --variable' ff-target --file several.fits
  reads "$kernel" several.fits --variable PSF
  reads "$second_page" several.fits --variable 2
  reads "$second_page" several.fits --index 2
  refused 1 NaN ff-target --file blank.fits
}

@test "a page of a stack is picked by index" {
  for file in cube.fits wide-stack.tif stack.tif; do
    refused 1 --index ff-target --file $file
    reads "$kernel" $file --index 0
    reads "$second_page" $file --index 1
    refused 1 "from 0 to 1" ff-target --file $file --index 2
  done
}

@test "a TIFF of doubles may have strips, tiles and colours" {
  reads "$kernel" wide.tif
  reads "$(seq 0 699 | xargs -n 35)" tiled.tif
  reads "$second_page" planes.tif --channel 2
  reads "$second_page" colour.tif --channel 2
  refused 1 "leave out --dims" ff-target --file wide.tif --dims 1
  refused 1 "leave out --column" ff-target --file wide.tif --column 1
  refused 1 "leave out --rate" ff-target --file wide.tif --rate 100
}

@test "a SOFA direction is as the listener faces" {
  reads $'0 7\n5 8\n6 0' free.sofa --azimuth 80
  reads $'5 7\n6 8' turning.sofa --azimuth -90
  reads $'9 11\n10 12' walking.sofa --azimuth -90
  refused 1 "with --index" ff-target --file still.sofa --azimuth 90
  reads $'5 7\n6 8' still.sofa --index 1
  refused 1 "against frequency" ff-target --file spectra.sofa --index 0
}

@test "an emitter of SOFA is picked in either order of the axes" {
  for file in emitters.sofa draft.sofa; do
    refused 1 "--emitter, from 0 to 1" ff-target --file $file --index 1
    reads $'-5 -7\n-6 -8' $file --index 1 --emitter 1
  done
}

@test "a SOFA file may be larger than others" {
  reads "$(yes '0.5 0.5' | head -n 2000)" large.sofa --index 12499
}

@test "a record rebuilds its taps from the options that picked them" {
  printf '\0\100\0\340' >short.raw
  printf 'CONV NORM\n1 3\n' >mask.conv
  while read -ra picked; do
    ff-target --file "${picked[@]}" >picked.json
    ff-target --file "${picked[@]}" --taps | ff-target --file - >printed.json
    # A design of one tap is fitted to each: it has the same error only for the same taps.
    for record in picked printed; do
      jq -c 'del(.target.sample_rate) | .tree = {op: "fir", axis: "x", offset: 0, width: 1}' $record.json | ff-fit |
        jq -ce '[.tree.taps[0], .quality]' >$record.fit
    done
    diff picked.fit printed.fit
  done <<'END'
several.mat --variable s --index 1
several.fits --index 2
wide-stack.tif --index 1
emitters.sofa --azimuth 90 --emitter 1 --channel 1
short.raw --raw int16
mask.conv
END
}

@test "a truncated container is reported" {
  for file in one.npz one.mat plain.h5 wide.tif free.sofa; do
    head -c -9 $file >short
    refused 1 truncated ff-target --file short
  done
  head -c 2890 cube.fits >short
  refused 1 truncated ff-target --file short --index 1
}

@test "the libraries of these formats are not loaded by every tool" {
  libraries=$(ldd "$(command -v ff-fit)")
  [[ ! $libraries =~ hdf5|matio|cfitsio|libzip|libtiff ]]
}

@test "advice on sums, channels and the cache works" {
  echo 1 -1 >edge.txt
  refused 1 "leave out --unit-sum" ff-target --file edge.txt --unit-sum
  reads $'1\n-1' edge.txt
  printf '; Sample Rate 8000\n; Channels 2\n0 0 0.5\n' | sox -V1 -D -t dat - -b 16 right.wav
  refused 1 "another --channel" ff-target --file right.wav --channel 0
  reads 0.5 right.wav --channel 1
  refused 1 --copy-to env -u HOME -u XDG_CACHE_HOME ff-target --file - <edge.txt
  env -u HOME -u XDG_CACHE_HOME ff-target --file - --copy-to kept <edge.txt | ff-enum --method direct | ff-fit
}

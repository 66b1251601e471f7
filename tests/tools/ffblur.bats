#!/usr/bin/env bats

load strict

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return
  library=$(dirname "$(command -v ff-lower)")/../blur
  cc -O3 -march=native -I"$library" "$BATS_TEST_DIRNAME/check_blur.c" "$library/libffblur.a" \
    -lm -pthread -o check
}

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  check=$BATS_FILE_TMPDIR/check
  source=$BATS_TEST_DIRNAME/check_blur.c
  library=$(dirname "$(command -v ff-lower)")/../blur
  kept=$BATS_TEST_DIRNAME/../../data/families/gaussian.json
  photographs=/usr/lib/python3/dist-packages/imageio/resources/images
}

# usage: cases DESIGN
# Each side of every hand-over, along both axes and against another sigma, with the borders in turn.
cases() {
  jq -r '[0, (.ranges[0].from, .ranges[].to | . * (0.9999, 1.0001)), 700, 3000] as $all
    | range($all | length) as $i
    | "\($all[$i]) \($all[$i]) \($i % 5)",
      "\($all[$i]) \($all[($i * 7 + 20) % ($all | length)]) \(($i / 2 | floor) % 5)"' "$1"
}

# usage: check_shapes COMMAND...
# On a small image every wide blur folds, so the other kernels need a long side.
check_shapes() {
  cases "$kept" | "$@" edges 37 19
  cases "$kept" | awk '$1 == $2 && $1 > 4 && $1 < 140 && ++seen % 2' >long.txt
  "$@" edges 740 2 <long.txt
  "$@" edges 2 740 <long.txt
}

@test "8-bit photographs are within 1 of the exact blur, at every hand-over" {
  vips rawsave "$photographs/chelsea.png" cat.rgb
  cases "$kept" | "$check" cat.rgb 451 300
  vips rawsave "$photographs/astronaut.png" astronaut.rgb
  cases "$kept" | sed -n '2~7p' | "$check" astronaut.rgb 512 512
}

@test "so are hard edges, with every border" {
  cases "$kept" | awk '{ for (border = 0; border < 5; ++border) print $1, $2, border }' |
    "$check" edges 131 97
  cases "$kept" | "$check" edges 1500 2
  cases "$kept" | "$check" edges 2 1500
}

@test "the blur is right with SSE2, AVX2 and NEON" {
  [[ $(uname -m) == x86_64 ]] || skip "these are emulated from x86-64"
  cases "$kept" >cases.txt
  cc -O2 -I"$library" "$source" "$library/libffblur.a" -lm -pthread -o x86
  qemu-x86_64 -cpu qemu64 ./x86 edges 37 19 <cases.txt
  qemu-x86_64 -cpu max ./x86 edges 37 19 <cases.txt
  aarch64-linux-gnu-g++ -O1 -Wall -Wextra -Werror -fno-exceptions -c "$library/ffblur.cpp"
  aarch64-linux-gnu-gcc -O2 -static -I"$library" "$source" ffblur.o -lm -pthread -o arm
  check_shapes qemu-aarch64 ./arm
}

@test "a format 1 family for images, which ends at 64, still takes any sigma" {
  sample=$BATS_TEST_DIRNAME/../formats/family-1-image.json
  ff-lower --out . --name ffblur "$sample" >/dev/null
  clang++ -std=c++17 -O1 -Wall -Wextra -Werror -fno-exceptions -c ffblur.cpp
  cc -O2 -I. "$source" ffblur.o -lm -pthread -o old
  { cases "$sample" && echo 100 200 1 && echo 500 90 2; } | ./old edges 231 97
}

@test "the library's table is that of the kept design" {
  ff-lower --out . --name table "$kept" >/dev/null
  diff <(sed -n '/^using Filter/q; /^struct Range0/,$p' table.cpp) \
    <(sed 1d "$BATS_TEST_DIRNAME/../../lib/blur/gaussian.inc")
}

@test "its threads serve several callers, survive a fork, and end before it is unloaded" {
  cc -O1 "$BATS_TEST_DIRNAME/check_threads.c" -pthread -ldl -o check_threads
  ./check_threads "$library/libffblur.so.0"
}

#!/usr/bin/env bats

load strict

# Debian's Python has the packages that read and write the files independently.
check() { /usr/bin/python3 -B -m unittest discover -s "$BATS_TEST_DIRNAME/media" -p "test_$1.py"; }

@test "sound files are read whole, and keep their layout and tags" { check sound_files; }
@test "responses are routed, blended, resampled and trimmed" { check responses; }
@test "pictures take any kernel, and keep their pages, bands and colours" { check pictures; }

@test "the plug-in loads, fades, reports and restores in a host" {
  cd "$BATS_TEST_TMPDIR"
  read -ra lilv < <(pkg-config --cflags --libs lilv-0)
  cc -Wall -Wextra -Werror "$BATS_TEST_DIRNAME/lv2_host.c" "${lilv[@]}" -pthread -o lv2_host
  bundles=$(dirname "$(command -v ff-apply)")/../lv2
  [ "$(nm -D --defined-only -j "$bundles"/*/*.so)" = lv2_descriptor ]
  PATH=$PWD:$PATH LV2_PATH=$bundles check plugin
}

#!/usr/bin/env bats

# Debian's Python has the packages that read and write the files independently.
check() { /usr/bin/python3 -B -m unittest discover -s "$BATS_TEST_DIRNAME/media" -p "test_$1.py"; }

@test "sound files are read whole, and keep their layout and tags" { check sound_files; }
@test "responses are routed, blended, resampled and trimmed" { check responses; }
@test "pictures take any kernel, and keep their pages, bands and colours" { check pictures; }

#!/usr/bin/env bats
# What `make ffconv` writes, as another project would use it.

bats_require_minimum_version 1.5.0
load strict

setup() {
  top=$BATS_TEST_DIRNAME/../..
  built=$(dirname "$(command -v ff-target)")/../ffconv
  cd "$BATS_TEST_TMPDIR" || return
}

@test "the single file compiles alone without warnings, and clang's build of it is right" {
  cp "$built"/ffconv.{h,cpp} .
  g++ -std=c++17 -Wall -Wextra -Werror -fsyntax-only ffconv.cpp
  clang++ -std=c++17 -O2 -Wall -Wextra -Werror -c ffconv.cpp
  ff-lower --name smooth --out . "$top/data/designs/gaussian1d_101.json" >/dev/null
  ff-lower --name blur --out . "$top/data/designs/gaussian2d_101.json" >/dev/null
  cc -O1 -I. -c "$top/tests/ports/check_port.c"
  clang++ -std=c++17 -pthread ffconv.o check_port.o smooth.cpp blur.cpp
  ./a.out
}

@test "both libraries export the header's functions and nothing else" {
  grep -oP '^FFCONV_API .*?\Kffconv_\w+(?=\()' "$built/ffconv.h" | sort >declared
  grep -qx ffconv_plan_1d declared
  nm -D --defined-only --format=just-symbols "$built/libffconv.so" | sort | diff declared -
  nm -g --defined-only --format=just-symbols "$built/libffconv.a" | sort | diff declared -
}

@test "the shared library needs only the standard ones" {
  readelf -d "$built/libffconv.so" | grep -oP 'NEEDED.*\[\K[^.]+' >needed
  grep -qx libc needed
  run ! grep -vxE 'libc|libm|libstdc\+\+|libgcc_s|libpthread|ld-linux.*' needed
}

@test "make ffconv runs nothing that needs a package" {
  make -n -C "$top" BUILD="$PWD/build" ffconv >commands
  grep -q libffconv.so commands
  run ! grep -E 'install-packages|-isystem|/bin/ff-' commands
}

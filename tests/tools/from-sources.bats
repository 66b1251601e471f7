#!/usr/bin/env bats
# pip and CMake on the sources. Unless FF_FROM_SCRATCH is set, neither compiles ffconv again.

bats_require_minimum_version 1.5.0
load sources
load strict

setup_file() { commit_sources "$BATS_FILE_TMPDIR/the sources"; }

setup() {
  sources="$BATS_FILE_TMPDIR/the sources"
  cd "$BATS_TEST_TMPDIR" || return
  unset PYTHONPATH
  lent=()
  [[ -n ${FF_FROM_SCRATCH-} ]] ||
    lent=(--config-settings "ffconv=$(dirname "$(command -v ff-target)")/../ffconv/libffconv.a")
}

from_scratch_only() { [[ -n ${FF_FROM_SCRATCH-} ]] || skip "make test-install runs it"; }

pip() { PIP_ROOT_USER_ACTION=ignore /usr/bin/python3 -m pip -q --no-cache-dir "$@"; }

# Into an environment that holds nothing but NumPy.
install_and_use() {
  /usr/bin/python3 -m venv --without-pip env
  ln -s /usr/lib/python3/dist-packages/numpy{,-*} env/lib/python3*/site-packages
  pip --python env install --no-index "${lent[@]}" "$@"
  env/bin/python -c 'import fast_filters as ff
assert ff.signal.convolve([1, 2, 3], [1, 1]).tolist() == [1, 3, 5, 3]
assert abs(ff.ndimage.gaussian_filter([[5.0] * 99] * 99, 9, min_snr=50) - 5).max() < 0.02'
}

@test "pip installs from a checkout, leaves it clean, and uninstalls" {
  install_and_use "$sources"
  [ -z "$(git -C "$sources" status --porcelain)" ]
  pip --python env uninstall -y fast-filters
  [ -z "$(find env -name 'fast_filters*')" ]
}

@test "pip makes a wheel of an sdist, and installs that" {
  env -C "$sources" PYTHONPATH=lib/python/backend /usr/bin/python3 -B -c \
    'import sys, wheel_backend; wheel_backend.build_sdist(sys.argv[1])' "$PWD"
  pip wheel --no-index --no-deps "${lent[@]}" fast_filters-*.tar.gz
  install_and_use fast_filters-*-py3-none-*.whl
}

@test "pip installs from a git URL" {
  from_scratch_only
  install_and_use "git+file://${sources// /%20}"
}

@test "pip installs a checkout for editing" {
  from_scratch_only
  install_and_use --editable "$sources"
}

@test "pip names the compiler that it cannot find" {
  CXX=no-such-compiler run ! pip wheel --no-index --no-deps "$sources"
  [[ $output == *"needs g++ or clang++, and found no no-such-compiler"* ]]
}

configure() { cmake -S "$BATS_TEST_DIRNAME/../cmake_user" -B user -DWAY="$1" -DSOURCES="$sources"; }

@test "a C program finds both headers through add_subdirectory" {
  configure subdirectory
  make -C user main.c.o
}

@test "a C program runs, built through add_subdirectory" {
  from_scratch_only
  configure subdirectory
  cmake --build user --parallel "$(nproc)"
  user/user
}

@test "and through FetchContent, with shared libraries" {
  from_scratch_only
  configure fetch
  cmake user -DBUILD_SHARED_LIBS=ON
  cmake --build user --parallel "$(nproc)"
  user/user
  ldd user/user | grep libffconv.so.0
}

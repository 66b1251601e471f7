#!/usr/bin/env bats
# Installs from a clone. The clone is lent this build, unless FF_FROM_SCRATCH is set.

load sources
load strict

setup_file() {
  local origin=$BATS_FILE_TMPDIR/origin build
  # Not under the folders of bats, which only their owner may enter.
  WORK=$(mktemp -d)
  export WORK
  chmod 755 "$WORK"
  commit_sources "$origin"
  git clone -q "file://$origin" "$WORK/clone"
  cd "$WORK/clone" || return
  if [[ -z ${FF_FROM_SCRATCH-} ]]; then
    build=$(dirname "$(command -v ff-target)")/..
    find . -type f -exec touch -d 2001-01-01 {} +
    mkdir build
    cp -a "$build"/{bin,blur,ffconv,generated,libff.a,man,obj} build
    pipelines/project/package.sh build build
  else
    make deb
  fi
  mv build/*.deb "$WORK/package.deb"
  make install PREFIX="$WORK/a prefix"
  make install PREFIX=/opt/ff DESTDIR="$WORK/it's \$taged #1"
  (cd "$WORK/it's \$taged #1" && find . -type f) >"$WORK/staged.txt"
  make clean
  make uninstall PREFIX=/opt/ff DESTDIR="$WORK/it's \$taged #1"
  cd "$WORK" && rm -rf clone "$origin"
}

teardown_file() { rm -rf "$WORK"; }

# Runs a script in an empty folder, with only the tools under a prefix, and not as root.
as_user() {
  local home drop=()
  home=$(mktemp -d "$WORK/home-XXXX")
  if ((EUID == 0)); then
    chown 65534 "$home"
    drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
  fi
  cd "$home" && "${drop[@]}" env -i HOME="$home" PATH="$1/bin:/usr/bin:/bin" bash -euc "$2"
}

@test "from the package, an ordinary user finds a filter and applies it to sound" {
  dpkg-deb -x "$WORK/package.deb" "$WORK/unpacked"
  as_user "$WORK/unpacked/usr" '
    echo 0 0.5 | ff-find --file - --min-snr 60 --budget 2 --name half --out found
    sox -n -r 8000 -b 16 in.wav synth 0.1 sine 440 gain -6
    ff-apply found/half.json in.wav out.wav'
  [ -s found/half.cpp ]
  sox -m -v 0.5 '|sox in.wav -p pad 1s' -v -1 out.wav -n stat 2>&1 |
    awk '/^Maximum amplitude/ { found = $3 < 0.001 } END { exit !found }'
}

@test "from a clone, an ordinary user finds a filter and applies it to a picture" {
  as_user "$WORK/a prefix" '
    ff-find gaussian --width 3 --dims 2 --min-snr 60 --budget 2 --name blur --out found
    vips black black.v 20 10 && vips linear black.v in.png 1 100 --uchar
    ff-apply found/blur.json in.png out.png'
  [ "$(vips avg out.png)" = 100.000000 ]
}

@test "the rules also run from the top of the installed pipelines" {
  # shellcheck disable=SC2016 # the user's shell expands it
  as_user "$WORK/a prefix" '
    mkdir rules && cp "${PATH%%/bin:*}"/share/fast-filters/pipelines/*.{mk,jq,sh} rules
    ff-target gaussian --width 9 >targets.jsonl
    make -f rules/search.mk MIN_SNR=20 ROUND_SIZE=2 ROUND=1 round-1/normalized.jsonl'
  jq -e .tree round-1/normalized.jsonl
}

@test "a C program links the package's libraries through pkg-config" {
  dpkg-deb -x "$WORK/package.deb" "$BATS_TEST_TMPDIR"
  cd "$BATS_TEST_TMPDIR"
  export PKG_CONFIG_PATH=$PWD/usr/lib/pkgconfig
  for name in ffconv ffblur; do
    [ "$(pkg-config --modversion $name)" = "$(dpkg-deb -f "$WORK/package.deb" Version)" ]
    [ -s usr/share/fast-filters/$name.cpp ]
  done
  read -ra flags < <(pkg-config --cflags --libs ffconv ffblur)
  cc "$BATS_TEST_DIRNAME/../cmake_user/main.c" "${flags[@]}" -o shared
  LD_LIBRARY_PATH=usr/lib ./shared
  read -ra flags < <(pkg-config --static --cflags --libs ffconv ffblur)
  cc -static "$BATS_TEST_DIRNAME/../cmake_user/main.c" "${flags[@]}" -o static
  ./static
}

@test "and the installed ones through find_package, shared or static" {
  cd "$BATS_TEST_TMPDIR"
  for static in OFF ON; do
    cmake -S "$BATS_TEST_DIRNAME/../cmake_user" -B . -DWAY=installed \
      -DCMAKE_PREFIX_PATH="$WORK/a prefix" -DFastFilters_USE_STATIC_LIBS=$static
    cmake --build .
    ./user
    [ "$(ldd user | grep -c 'a prefix/lib/libff')" = "$([[ $static == ON ]] && echo 0 || echo 2)" ]
  done
}

@test "the package depends on what the tools link and run" {
  depends=$(dpkg-deb -f "$WORK/package.deb" Depends)
  for name in libvips libsndfile libzip libsoxr g++ make parallel jq gnuplot libfftw3-dev; do
    [[ ", $depends" == *", $name"* ]]
  done
  dpkg-checkbuilddeps -I -d "$depends" /dev/null
  dpkg-deb -c "$WORK/package.deb" | grep 'root/root .* ./usr/share/man/man1/ff-apply.1.gz'
}

@test "install honours DESTDIR and PREFIX, and uninstall undoes it" {
  for file in bin/ff-find share/man/man1/ff-target.1 share/fast-filters/pipelines/search/search.mk; do
    grep -qxF "./opt/ff/$file" "$WORK/staged.txt"
  done
  [ "$(grep -cv '^./opt/ff/' "$WORK/staged.txt")" = 0 ]
  [ -z "$(find "$WORK/it's \$taged #1" -type f -o -name fast-filters -o -name FastFilters -o -type l)" ]
}

@test "nothing installed points back at the sources" {
  run grep -rlF -e "$(realpath "$BATS_TEST_DIRNAME/../..")/" -e "$WORK/clone" "$WORK/a prefix"
  [ "$status" = 1 ]
}

completions() {
  # shellcheck source=/dev/null
  source "$WORK/a prefix/share/bash-completion/completions/$1"
  complete -p "$1" >/dev/null || return
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
  PATH="$WORK/a prefix/bin:$PATH" _fast_filters "$1" "${*: -1}" "${*: -2:1}"
  echo "${COMPREPLY[*]}"
}

@test "completion offers options, their choices and the families" {
  [ "$(completions ff-apply --bo)" = --border ]
  [ "$(completions ff-apply --border m)" = mirror ]
  [ "$(completions ff-apply --border = w)" = wrap ]
  [ "$(completions ff-target ga)" = "gaussian gabor" ]
  [ "$(completions ff-find --compare tel)" = telephone ]
  [ "$(completions ff-find --az)" = --azimuth ]
  [ "$(completions ff-find --sampling r)" = random ]
  [ "$(completions ff-find --file ga)" = "" ]
}

#!/usr/bin/env bats

bats_require_minimum_version 1.5.0
load strict

setup() {
  manual=$BATS_TEST_DIRNAME/../../man
  FF_BUILD=$(dirname "$(command -v ff-target)")/..
  export FF_BUILD
}

sound_level() { sox "$@" -n stats 2>&1 | awk '/^RMS lev dB/ { print $4 == "-inf" ? -300 : $4 }'; }

# Its two C programs give what ff-apply gives, to within the floors.
tutorial_results_agree() {
  local level error
  level=$(sound_level in-room.wav)
  error=$(sound_level -m -v 1 in-room.wav -v -1 from-c.wav)
  jq -en "($level) > -40 and ($level) - ($error) > 50"
  vips subtract preview.png from-c.png difference.v
  vips abs difference.v distance.v
  jq -en "$(vips avg distance.v) < 2"
}

@test "each page's examples run, in an empty folder" {
  cd "$BATS_TEST_TMPDIR"
  for page in "$manual"/*.md; do
    name=$(basename "$page" .md)
    mkdir "$name"
    awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >"$name.sh"
  done
  parallel --plain --will-cite --tag 'cd {.} && bash -e -o pipefail ../{} </dev/null >/dev/null || { echo FAILED; false; }' ::: *.sh
  cd ff-tutorial.7
  tutorial_results_agree
}

@test "the README's example convolves" {
  cd "$BATS_TEST_TMPDIR"
  awk '/^```/ { inside = $0 == "```c"; next } inside' "$manual/../README.md" >example.c
  cat >>example.c <<'END'
#include <stdio.h>
int main(void) {
  float taps[] = {1, 2, 3}, sound[] = {1, 10, 100, 1000};
  int status = convolve(taps, 3, sound, 4);
  printf("%d: %.0f %.0f %.0f %.0f, ", status, sound[0], sound[1], sound[2], sound[3]);
  printf("%d\n", convolve(taps, 0, sound, 4) == FFCONV_NO_TAPS);
}
END
  cc -Wall -Wextra -Werror example.c -I"$FF_BUILD/ffconv" "$FF_BUILD/ffconv/libffconv.a" -lstdc++ -lm -pthread
  [ "$(./a.out)" = "0: 1 12 123 1230, 1" ]
}

@test "each tool has a page, with every option and an example" {
  for tool in "$FF_BUILD"/bin/ff-*; do
    page=$manual/$(basename "$tool").1.md
    grep -qx '# EXIT STATUS' "$page"
    grep -qx '```sh' "$page"
    for option in $("$tool" --help | grep -oE '^  --[a-z0-9-]+'); do
      grep -qE -- "$option([^a-z-]|$)" "$page" || { echo "$page lacks $option" && false; }
    done
  done
}

@test "options keep their two hyphens in the built pages" {
  mandoc -T ascii "$FF_BUILD/man/ff-find.1" | sed 's/.\x08//g' | grep -e '--min-snr DB'
}

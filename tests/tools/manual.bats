#!/usr/bin/env bats

bats_require_minimum_version 1.5.0
load strict

setup() { manual=$BATS_TEST_DIRNAME/../../man; }

@test "each page's examples run, in an empty folder" {
  cd "$BATS_TEST_TMPDIR"
  for page in "$manual"/*.md; do
    name=$(basename "$page" .md)
    mkdir "$name"
    awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >"$name.sh"
  done
  parallel --plain --will-cite --tag 'cd {.} && bash -e -o pipefail ../{} </dev/null >/dev/null || { echo FAILED; false; }' ::: *.sh
}

@test "each tool has a page, with every option and an example" {
  for tool in "$(dirname "$(command -v ff-target)")"/ff-*; do
    page=$manual/$(basename "$tool").1.md
    grep -qx '# EXIT STATUS' "$page"
    grep -qx '```sh' "$page"
    for option in $("$tool" --help | grep -oE '^  --[a-z0-9-]+'); do
      grep -qE -- "$option([^a-z-]|$)" "$page" || { echo "$page lacks $option" && false; }
    done
  done
}

@test "options keep their two hyphens in the built pages" {
  mandoc -T ascii "$(dirname "$(command -v ff-target)")/../man/ff-find.1" | sed 's/.\x08//g' | grep -e '--min-snr DB'
}

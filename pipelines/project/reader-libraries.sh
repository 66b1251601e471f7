#!/usr/bin/env bash
# usage: reader-libraries.sh MODULE:HEADER...
# Prints a header that includes each pkg-config module's, and defines FF_NAME_LIBRARY for dlopen.
set -euo pipefail
read -ra compiler <<<"${CXX:-c++}"
stub=$(mktemp)
trap 'rm -f "$stub"' EXIT

printf '#pragma once\n#pragma GCC system_header\n'
for pair; do
  module=${pair%:*} header=${pair#*:}
  name=$(sed 's/^lib//; s/-.*//' <<<"$module")
  read -ra includes <<<"$(pkg-config --cflags "$module")"
  read -ra libraries <<<"$(pkg-config --libs "$module")"
  # By its whole path, so that no other source needs these flags.
  path=$("${compiler[@]}" "${includes[@]}" -E -x c++ - <<<"#include <$header>" |
    awk -F '"' -v end="/$header" '!seen && /^# / && substr($2, length($2) - length(end) + 1) == end { print $2; seen = 1 }')
  "${compiler[@]}" -shared -o "$stub" -Wl,--no-as-needed "${libraries[@]}"
  file=$(objdump -p "$stub" | awk '!seen && $1 == "NEEDED" { print $2; seen = 1 }')
  printf '#include "%s"\n#define FF_%s_LIBRARY "%s"\n' "$path" "${name^^}" "$file"
done

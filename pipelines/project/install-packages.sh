#!/usr/bin/env bash
# usage: install-packages.sh GROUP...
# Installs the groups' missing Debian packages. On other systems it lists what it cannot find.
set -euo pipefail

mapfile -t wanted < <(awk -v groups=" $* " 'index(groups, " " $1 " ") { for (i = 2; i <= NF; i++) print $i }' \
  "$(dirname "$0")"/packages/*.txt | sort -u)

# Without dpkg, a package is known by its command, its pkg-config module or its header.
present_elsewhere() {
  local name=${1%-nox} module
  command -v "$name" >/dev/null && return
  name=${name%-dev}
  for module in "$name" "${name#lib}" "$(sed 's/^lib//; s/[0-9]*$//' <<<"$name")" CLI11; do
    [[ $module == CLI11 && $name != libcli11 ]] && continue
    pkg-config --exists "$module" 2>/dev/null && return
  done
  return 1
}

find_missing() {
  local package installed
  missing=()
  if command -v apt-get >/dev/null; then
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null || true)
    for package in "${wanted[@]}"; do
      grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
  else
    for package in "${wanted[@]}"; do
      present_elsewhere "$package" || missing+=("$package")
    done
  fi
}

find_missing
((${#missing[@]} > 0)) || exit 0

if ! command -v apt-get >/dev/null; then
  echo "Not found (Debian's names); install them if the next step fails: ${missing[*]}" >&2
  exit 0
fi

# make asks for several groups at once, and apt runs one at a time.
exec 9<"$0"
flock 9
find_missing
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo)
fi
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null 9<&-

#!/usr/bin/env bash
# usage: install.sh install|uninstall BUILD DESTDIR PREFIX, from the top of the sources.
set -euo pipefail
shopt -s nullglob
umask 022
action=$1 build=$2
# Not every shell expands the tilde in PREFIX=~/.local.
root=$3${4/#\~\//$HOME/}
[[ $root == /* || -z $root ]] || root=./$root
completions=share/bash-completion/completions
declare -A built_in=([ffblur]=$build/blur [ffconv]=$build/ffconv)

# Calls its argument with the mode, the source and the place of each file. The list comes from the
# sources, so that uninstalling needs no build.
for_each_file() {
  local file name
  for file in tools/*.cpp tools/*.sh; do
    name=$(basename "${file%.*}")
    "$1" 755 "$build/bin/$name" "bin/$name"
    "$1" 644 pipelines/project/completion.bash "$completions/$name"
  done
  for file in man/*.md; do
    name=$(basename "$file" .md)
    "$1" 644 "$build/man/$name" "share/man/man${name##*.}/$name"
  done
  for name in "${!built_in[@]}"; do
    "$1" 644 "${built_in[$name]}/$name.h" "include/$name.h"
    "$1" 644 "${built_in[$name]}/$name.cpp" "share/fast-filters/$name.cpp"
    for file in "lib$name.a" "lib$name.so.0"; do "$1" 644 "${built_in[$name]}/$file" "lib/$file"; done
    "$1" 644 "pipelines/project/install/$name.pc" "lib/pkgconfig/$name.pc"
  done
  for file in pipelines/project/install/*.cmake; do
    "$1" 644 "$file" "lib/cmake/FastFilters/$(basename "$file")"
  done
  while read -r file; do
    [[ -x $file ]] && mode=755 || mode=644
    "$1" "$mode" "$file" "share/fast-filters/$file"
  done < <(for name in pipelines data formats; do [[ ! -d $name ]] || find $name -type f; done)
}

# Calls its argument with the target and the place of each link to a file that once lay there.
for_each_link() {
  local file top=share/fast-filters/pipelines
  for file in pipelines/{search/*,paper/*.{sh,jq},project/*.{sh,awk,bash},project/*/ffblur.pc}; do
    "$1" "${file#*/}" "$top/${file##*/}"
  done
  for file in pipelines/{paper,project}/*.mk; do "$1" "../${file#*/}" "$top/targets/${file##*/}"; done
}

put_link() { mkdir -p "$root/${2%/*}" && ln -sf "$1" "$root/$2"; }
remove_link() { rm -f "$root/$2"; }
put() {
  install -D -m "$1" "$2" "$root/$3"
  [[ $2 != pipelines/project/install/* ]] || sed -i "s/@VERSION@/$(pipelines/project/version.sh)/" "$root/$3"
}
remove() { rm -f "$root/$3"; }

if [[ $action == install ]]; then
  for_each_file put
  for_each_link put_link
  for name in "${!built_in[@]}"; do ln -sf "lib$name.so.0" "$root/lib/lib$name.so"; done
else
  for_each_file remove
  for_each_link remove_link
  for name in "${!built_in[@]}"; do rm -f "$root/lib/lib$name.so"; done
  # Folders such as bin stay: other software shares them.
  for folder in "$root"/{share/fast-filters,lib/cmake/FastFilters}; do
    [[ ! -d $folder ]] || find "$folder" -type d -empty -delete
  done
fi

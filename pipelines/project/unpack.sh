#!/usr/bin/env bash
# usage: unpack.sh PACKAGE FILE FOLDER
# Prints the path of a file of a Debian package, such as usr/share/sounds/alsa/Front_Center.wav.
# Unless the package is installed, it is downloaded and unpacked into FOLDER, once.
set -euo pipefail

package=$1 file=${2#/} folder=$3
if [[ -e /$file ]]; then
  echo "/$file"
  exit
fi

download() { (cd "$scratch" && apt-get -qq -o APT::Sandbox::User="$(id -un)" "$@" download "$package"); }

mkdir -p -- "$folder"
folder=$(realpath -- "$folder")
exec 9<"$folder"
flock 9
if [[ ! -d $folder/$package ]]; then
  if ! command -v apt-get >/dev/null; then
    echo "Missing: /$file, from Debian's package $package" >&2
    exit 1
  fi
  scratch=$(mktemp -d "$folder/.part-XXXXXX")
  trap 'rm -rf "$scratch"' EXIT
  if ! download 2>/dev/null; then
    # The system's package lists may be missing or old. Lists of our own need no root.
    mkdir -p "$scratch/lists/partial"
    own=(-o "Dir::State::Lists=$scratch/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
    apt-get -qq -o APT::Sandbox::User="$(id -un)" "${own[@]}" update
    download "${own[@]}"
  fi >&2
  dpkg-deb --extract "$scratch"/*.deb "$scratch/files"
  mv "$scratch/files" "$folder/$package"
fi
if [[ ! -e $folder/$package/$file ]]; then
  echo "The package $package has no file $file" >&2
  exit 1
fi
echo "$folder/$package/$file"

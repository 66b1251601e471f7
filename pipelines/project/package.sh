#!/usr/bin/env bash
# usage: package.sh BUILD FOLDER, from the top of the sources.
# Packs a finished build into a Debian package in FOLDER, and prints its path.
set -euo pipefail
umask 022
build=$1 folder=$2
version=$(pipelines/project/version.sh)
architecture=$(dpkg --print-architecture)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/fast-filters
pipelines/project/install.sh install "$build" "$root" /usr
find "$root/usr/share/man" -type f -exec gzip -9n {} +
install -D -m 644 README.md "$root/usr/share/doc/fast-filters/README.md"
install -m 644 LICENSE "$root/usr/share/doc/fast-filters/copyright"

binaries=()
for tool in tools/*.cpp; do binaries+=("$root/usr/bin/$(basename "$tool" .cpp)"); done
binaries+=("$root"/usr/lib/*.so.0)
strip "${binaries[@]}"

# The libraries come from the binaries, and the programs from the package lists. Any gnuplot will do, and
# its variants conflict with each other.
mkdir "$root/DEBIAN"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
echo 'Source: fast-filters' >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps --warnings=0 -O "${binaries[@]}")
programs=$(awk '$1 == "run" { for (i = 2; i <= NF; i++) printf ", %s", $i }' pipelines/project/packages/*.txt)

cat >"$root/DEBIAN/control" <<EOF
Package: fast-filters
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Fast Filters} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}${programs/gnuplot-nox/gnuplot-nox | gnuplot}
Suggests: bash-completion, openssh-client, rsync
Section: devel
Priority: optional
Description: find fast SIMD code for any 1D or 2D filter
 Searches compositions of cheap parts that approximate a filter, fits them,
 and writes self-contained C++ whose error and speed it has measured.
 The libraries ffconv and ffblur serve filters that are known only at run time.
EOF
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"

package=fast-filters_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$work/$package" >/dev/null
mkdir -p "$folder"
mv "$work/$package" "$folder/$package"
echo "$folder/$package"

# usage: awk [-v library=NAME] -f bundle.awk SOURCE..., from the top of the sources.
# Joins the sources of ffconv and the headers under lib/ that they include into one file.
# A header comes once, or once for each vector width if it is included between a width's .inc files.

function paste(path,  line, quoted, status) {
  if (path ~ /\/width\/(plain|avx2|avx512)\.inc$/) width = path
  if (path ~ /\.h$/ && ((("", path) in pasted) || pasted[width, path]++)) return
  if (path ~ /\.(h|cpp)$/) print "\n// ---- " substr(path, length("lib/") + 1)
  while ((status = (getline line < path)) > 0) {
    if (line ~ /^#include "/) {
      split(line, quoted, "\"")
      paste("lib/" quoted[2])
    } else if (line != "#pragma once") {
      print line
    }
  }
  if (status < 0) {
    print "bundle.awk: cannot read " path > "/dev/stderr"
    exit 1
  }
  close(path)
  if (path ~ /\/width\/end\.inc$/) width = ""
}

BEGIN {
  if (library == "") library = "ffconv"
  print "// " library ", whole, for any C++17 compiler with vector extensions. SPDX-License-Identifier: MIT-0"
  print "// Make joins it from the sources in lib/ of Fast Filters: change those."
  for (i = 1; i < ARGC; i++) paste(ARGV[i])
}

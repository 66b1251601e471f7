# usage: awk -f check-includes.awk TABLE SOURCE...
# Fails if a source under lib/ includes a folder that its row of the table does not allow.

function is_within(path, folder) { return index(path "/", folder "/") == 1 }

function row_of(path,  row) {
  for (row in allowed) if (is_within(path, row)) return row
  return ""
}

function fail(message) {
  print FILENAME ":" FNR ": " message > "/dev/stderr"
  failed = 1
}

function is_above(folder,  row) {
  for (row in allowed) if (is_within(row, folder)) return 1
  return 0
}

NR == FNR {
  if (NF == 0 || $1 ~ /^#/) next
  for (i = 2; i <= NF; i++) if (!is_above($i)) fail($i " is not above " $1)
  allowed[$1] = $0
  next
}

FNR == 1 {
  own = row_of(substr(FILENAME, length("lib/") + 1))
  if (own == "") fail("this folder has no row in the table")
}

# Generated files have no folder.
own != "" && /^#include ".*\// {
  split($0, quoted, "\"")
  count = split(allowed[own], folders)
  for (i = 1; i <= count; i++) if (is_within(quoted[2], folders[i])) next
  fail(own " may not include " quoted[2])
}

END { exit failed }

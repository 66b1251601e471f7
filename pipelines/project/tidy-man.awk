# Mends what mandoc objects to in lowdown's output.
{ gsub(/\\fC/, "\\f(CR") }

# A heading takes two lines, and needs no paragraph after it.
/^\.[LP]P$/ && NR == heading + 2 { next }
/^\.S[HS]$/ { heading = NR }

/^\.(nf|EX|TS)/ { verbatim = 1 }
/^\.(fi|EE|TE)/ { verbatim = 0 }

# Long lines of text are folded at a space, but never before a character that would start a request.
!verbatim && !/^[.']/ {
  while (length($0) > 72 && match(substr($0, 1, 72), /.*[^ \\] [^ .']/)) {
    print substr($0, 1, RLENGTH - 2)
    $0 = substr($0, RLENGTH)
  }
}
{ print }

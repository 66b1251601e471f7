# usage: refused STATUS TEXT COMMAND...
# The command prints nothing but one line of complaint, which holds TEXT.
refused() {
  local complaint status=0
  complaint=$("${@:3}" 2>&1) || status=$?
  echo "status $status: $complaint"
  [[ $status == "$1" && $complaint == ff-*"$2"* && $complaint != *$'\n'* ]]
}

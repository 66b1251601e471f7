# usage: commit_sources FOLDER
# Makes a git repository of the sources as they are now, committed or not.
commit_sources() {
  git init -q "$1"
  tar -C "$BATS_TEST_DIRNAME/../.." -c Makefile CMakeLists.txt pyproject.toml \
    README.md LICENSE .gitignore tools lib formats pipelines tests data man | tar -C "$1" -x
  git -C "$1" add -A
  git -C "$1" -c user.name=test -c user.email=test@localhost commit -qm sources
}

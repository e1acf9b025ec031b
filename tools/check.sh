#!/bin/sh
# R CMD check on the source tarball. Only the notes that any new package with a large compiled
# library gets are allowed. The tests have their own target, and building the tarball has already
# compiled the R code to byte code.
set -eu
folder=.cache/check
rm -rf "$folder"
mkdir -p "$folder"
sh tools/build.sh "$folder"
cd "$folder"
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false R_ENABLE_JIT=0 \
  R CMD check --as-cran --no-manual --no-tests --install-args=--no-byte-compile leecarter_*.tar.gz
if grep -E '(NOTE|WARNING|ERROR)$' leecarter.Rcheck/00check.log |
  grep -vE '^Status|installed package size|CRAN incoming feasibility.* NOTE$'; then
  echo "R CMD check found the problems above; see $folder/leecarter.Rcheck." >&2
  exit 1
fi

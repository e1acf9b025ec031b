#!/bin/sh
# Installs the vendored tarball with no network, and the last commit through git, each from
# scratch into an empty library, and runs the README's example with each.
set -eu
source=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR R_LIBS
awk '/^```r/ { block++; next } /^```/ { if (block == 2) exit; next } block == 2' README.md >"$work/example.R"
cd "$work"
mkdir tarball git

CARGO_NET_OFFLINE=true R CMD INSTALL --library=tarball "$source"/leecarter_*.tar.gz
R_LIBS="$work/tarball" Rscript example.R

Rscript -e 'remotes::install_git(commandArgs(TRUE), lib = "git", dependencies = FALSE, git = "external")' \
  "file://$source"
R_LIBS="$work/git" Rscript example.R

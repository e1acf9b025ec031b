#!/bin/sh
# With Rust too old or missing, configure must stop and say what to install.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/bin"
R_HOME=$(R RHOME)

stops_with() {
  if output=$(R_HOME="$R_HOME" HOME="$work" PATH="$work/bin:/usr/bin:/bin" ./configure 2>&1); then
    echo "configure should have stopped with: $1" >&2
    exit 1
  fi
  echo "$output" | grep "$1"
  echo "$output" | grep -q rustup
}

# A cargo from the system's own packages cannot be hidden.
[ -x /usr/bin/cargo ] || stops_with "cargo was not found"
printf '#!/bin/sh\necho "cargo 1.65.0"\n' >"$work/bin/cargo"
chmod +x "$work/bin/cargo"
stops_with "cargo 1.65.0 is too old"

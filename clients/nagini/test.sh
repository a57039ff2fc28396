#!/usr/bin/env bash
# Nagini, unchanged, with the `satchel` on PATH: only the function that is named false is reported.
set -euo pipefail
cd "$(dirname "$0")"
tools=${XDG_CACHE_HOME:-$HOME/.cache}/satchel-nagini
if [ ! -x "$tools/bin/nagini" ]; then
  # pyenv hides the versions that are not selected.
  export PYENV_VERSION=3.12
  if ! python3.12 --version >/dev/null 2>&1; then
    echo "sizes.py: skipped, since Nagini needs Python 3.12"
    exit
  fi
  python3.12 -m venv --clear "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check nagini==1.3.1
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp sizes.py "$scratch"
cd "$scratch"
export SATCHEL_FLAGS='--as z3 --prelude viper' JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1
"$tools/bin/nagini" --z3 "$(command -v satchel)" sizes.py >log 2>&1 || true
if [ "$(sed -n '/^Errors:/,/^Verification took/p' log | sed '1d; $d' | cut -d' ' -f1-3)" != "Postcondition of false_halves_meet" ]; then
  cat log
  exit 1
fi
echo "sizes.py: only the false function fails"

#!/usr/bin/env bash
# solc proves a token with the `satchel` on PATH, and finds a planted bug. NODE_PATH must lead to solc.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
ln -s "$(command -v satchel)" "$scratch/z3"
export PATH=$scratch:$PATH

node check.js Token.sol
sed 's/balance\[msg.sender\] -= amount;//' Token.sol >"$scratch/Planted.sol"
if node check.js "$scratch/Planted.sol" >"$scratch/log"; then
  echo "the planted bug was proved away"
  exit 1
fi
grep 'violation happens here' "$scratch/log"

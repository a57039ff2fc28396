#!/usr/bin/env bash
# Why3 proves ledger.mlw with the `satchel` on PATH, and fails to once a bug is planted in any function.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
touch "$scratch/why3.conf"

prove() {
  why3 prove --config "$scratch/why3.conf" --extra-config satchel.conf \
    --prover satchel --timelimit 30 --apply-transform split_vc "$@"
}

prove ledger.mlw >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
echo "why3: $(grep -c 'result is: Valid' "$scratch/log") goals proved"

refute() {
  sed "$2" ledger.mlw >"$scratch/planted.mlw"
  prove "$scratch/planted.mlw" --theory "$1" >"$scratch/log" 2>&1 || true
  grep -q 'result is: Unknown (sat)' "$scratch/log" || { cat "$scratch/log"; exit 1; }
  echo "why3: found the bug planted in $1"
}

refute Ledger 's/\[payee\] + amount/[payee] + amount + 1/'
refute Ledger 's/downto 0/downto 1/'
refute Reversal 's/<- moved/<- a[left]/'
refute Selection 's/swap a i least/a[i] <- a[least]/'

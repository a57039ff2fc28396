#!/usr/bin/env bash
# Boogie and Dafny verify a program with the `satchel` on PATH, and point at the line of a planted bug.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
ln -s "$(command -v satchel)" "$scratch/z3"

run() {
  case $1 in
    *.bpl) boogie "/z3exe:$scratch/z3" /useArrayTheory "$1" ;;
    *.dfy) dafny "/z3exe:$scratch/z3" /compile:0 "$1" ;;
  esac >"$scratch/log" 2>&1 || true
}

expect() {
  grep -qE "$1" "$scratch/log" || { cat "$scratch/log"; echo "expected: $1"; exit 1; }
}

prove() {
  run "$1"
  expect ' [1-9][0-9]* verified, 0 errors$'
  echo "$(basename "$1"): verified"
}

# The bug is a `sed` command, and the line that must be blamed ends in a comment.
refute() {
  local planted=$scratch/planted.${1##*.}
  sed "$2" "$1" >"$planted"
  run "$planted"
  expect "planted\....\($(grep -n "// $3\$" "$1" | cut -d: -f1),[0-9]+\): (Error|Related location)"
  expect ' verified, 1 error$'
  echo "$(basename "$1"): the planted bug breaks \`$3\`"
}

prove ledger.bpl
refute ledger.bpl 's/\[payee\] + amount/[payee] + amount + 1/' supply
refute ledger.bpl 's/ && amount <= balance\[payer\]//' solvent
refute ledger.bpl 's/total + balance\[next\]/total + balance[0]/' running
prove ../dafny/search.dfy
refute ../dafny/search.dfy 's/hi := middle;/hi := lo;/' excluded

export SATCHEL_FLAGS='--prelude dafny'
prove ../dafny/search.dfy
prove ../dafny/sizes.dfy
prove ../dafny/library.dfy
refute ../dafny/sizes.dfy 's/|a| <= |b| \/\/ smaller/|a| < |b| \/\/ smaller/' smaller
refute ../dafny/sizes.dfy 's/| > |nodes|/| >= |nodes|/g' meet
refute ../dafny/sizes.dfy 's/x < y < z/x < y <= z/' three
run ../dafny/false.dfy
expect " verified, $(grep -c '^lemma' ../dafny/false.dfy) errors$"
echo "false.dfy: no lemma verifies"

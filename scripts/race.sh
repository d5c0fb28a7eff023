#!/usr/bin/env bash
# race.sh SUITE FOLDER [OPTIONS]: tonelp against the fastest of HiGHS's algorithms, its simplex method included.
#
# OPTIONS are those of `lp-bench run`. PYTHON must have scripts/requirements.txt installed, and PEERS may name other
# solvers of peer.py. The results stay in FOLDER, so the same command resumes.
set -euo pipefail
root=$(dirname "${BASH_SOURCE[0]}")/..
bench=${CARGO_TARGET_DIR:-$root/target}/release/lp-bench
usage="usage: race.sh SUITE FOLDER [options of lp-bench run]"
suite=${1:?$usage}
folder=${2:?$usage}
shift 2

mkdir -p "$folder"
results=("$folder/tonelp.json")
"$bench" run "$suite" --output "$folder/tonelp.json" "$@"
for peer in ${PEERS:-ipx hipo simplex}; do
  results+=("$folder/$peer.json")
  "$bench" run "$suite" --output "$folder/$peer.json" "$@" --external "$peer" -- "${PYTHON:-python3}" "$root/scripts/peer.py" "$peer"
done
"$bench" report "${results[@]}" --models --profile "$folder/profile.svg"

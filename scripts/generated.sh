#!/usr/bin/env bash
# generated.sh FOLDER [OPTIONS]: writes one model of each family to FOLDER, and solves them by `lp-bench run OPTIONS`.
set -euo pipefail
root=$(dirname "${BASH_SOURCE[0]}")/..
bench=${CARGO_TARGET_DIR:-$root/target}/release/lp-bench
folder=${1:?usage: generated.sh FOLDER [options of lp-bench run]}
shift

mkdir -p "$folder"
for family in multi-commodity multi-period grid-control random-network covering policy regression transport trend \
  two-stage expansion barycenter heated-cube; do
  "$bench" generate $family --nonzeros 200k --output "$folder/$family.mps"
done
"$bench" run "$folder" --time-limit 60 "$@"

#!/usr/bin/env bash
# Installs the committed Python package into empty virtual environments outside the checkout, in each way that users
# do, and tries it there.
#
#   scripts/check-python.sh
#
# The builds share CARGO_TARGET_DIR (by default target/check-release), so that dependencies are built once.
set -euo pipefail

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
cd "$root"
mkdir -p "${CARGO_TARGET_DIR:=target/check-release}"
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
export CARGO_TARGET_DIR PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1
unset PYTHONPATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git init --quiet source
git -C source pull --quiet "$root" HEAD
cp source/datasets/examples/production.lp .

try_install() {
  printf -- '-- [%d s] pip install %s\n' "$SECONDS" "$1"
  python3 -m venv --clear user
  user/bin/pip install "$1"
  user/bin/tonelp solve production.lp --quiet | grep '^Objective *168709\.7'
  user/bin/python -c '
import tonelp
assert round(tonelp.solve(tonelp.read("production.lp")).objective) == 168710
assert tonelp.linprog([-30, -50], [[2, 3]], [20], bounds=(0, 4)).fun == -320'
}

try_install ./source
python3 -m venv tools
tools/bin/pip install --constraint source/scripts/requirements-dev.txt maturin
(cd source && ../tools/bin/maturin build --release --locked --out ../dist && ../tools/bin/maturin sdist --out ../dist)
try_install dist/*.whl
try_install dist/*.tar.gz
try_install "git+file://$work/source"
echo "the Python package installs in every way"

#!/usr/bin/env bash
# Checks that programs written against a released commit, by default the first, still build with the committed tree.
#
#   scripts/check-interface.sh [COMMIT]    (installs cargo-semver-checks under the target folder, unless it is on PATH)
#
# Flags, JSON fields and stored files are held by the tests instead: see the fixtures named format-1.
set -euo pipefail

released=${1:-8ae2fc3}
semver_checks_version=0.51.0

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
cd "$root"
mkdir -p "${CARGO_TARGET_DIR:=target/check-release}"
tools=$(cd "$CARGO_TARGET_DIR" && pwd)/tools
# A folder of its own, since the switch for rustdoc's JSON would make other builds start again.
export CARGO_TARGET_DIR=$tools/../interface CARGO_PROFILE_DEV_DEBUG=false CARGO_PROFILE_DEV_OPT_LEVEL=0
export PATH=$PATH:$tools/bin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

command -v cargo-semver-checks >/dev/null ||
  cargo install --locked --debug --root "$tools" --version "$semver_checks_version" cargo-semver-checks
export RUSTC_BOOTSTRAP=1

# Unpacks commit $1 as $work/$2, and describes its libraries in $work/$2/*.json.
describe() {
  mkdir "$work/$2"
  git archive "$1" | tar -xm -C "$work/$2"
  rm -rf "$CARGO_TARGET_DIR/doc"
  (cd "$work/$2" &&
    RUSTDOCFLAGS="-Z unstable-options --output-format json --document-private-items --document-hidden-items --cap-lints allow" \
      cargo doc --quiet --locked --no-deps --all-features --lib "${packages[@]/#/--package=}")
  cp "$CARGO_TARGET_DIR"/doc/*.json "$work/$2"
}

# The crates of the program, of C and of Python have no Rust interface.
mapfile -t packages < <(git ls-tree -r --name-only "$released" |
  sed -n 's|^crates/\([^/]*\)/src/lib.rs$|\1|p' | grep -v '^tonelp-')
describe "$released" old
describe HEAD new
cd "$work/new"

broken=()
for package in "${packages[@]}"; do
  echo "-- $package"
  json=${package//-/_}.json
  cargo semver-checks --release-type minor --baseline-rustdoc "../old/$json" --current-rustdoc "$json" ||
    broken+=("$package")
  features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/\1/p' "../old/crates/$package/Cargo.toml" | xargs)
  cargo tree --quiet --locked --depth 0 --package "$package" --features "$features" >/dev/null ||
    broken+=("the features of $package")
done

# cargo-semver-checks sees neither changed types nor items re-exported from another crate. The compiler does.
echo "-- the released examples and tests of tonelp"
rm -r crates/tonelp/{examples,tests}
cp -r ../old/crates/tonelp/{examples,tests} crates/tonelp
cargo check --quiet --locked --package tonelp --all-features --examples --test library ||
  broken+=("programs written for tonelp")

[ ${#broken[@]} = 0 ] || { printf 'check-interface: broken since %s: %s\n' "$released" "${broken[*]}" >&2; exit 1; }
echo "the interface of $released holds"

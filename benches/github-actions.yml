# An example: copy it to .github/workflows/ to gate pull requests on the Netlib suite.
#
# Hosted runners differ from run to run, so this gates status, iterations, flops and factor size, and not time.
name: benchmark
on: pull_request
permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: data
          key: netlib-${{ hashFiles('datasets/netlib.json') }}
      - run: python3 scripts/fetch.py netlib --data data
      - run: cargo build --release --locked -p lp-bench
      # Four Netlib models have no direct download, hence --skip-missing here and below.
      - run: >
          target/release/lp-bench run netlib --data data --skip-missing --time-limit 60
          --shard ${{ matrix.shard }}/2 --output shard-${{ matrix.shard }}.json
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json

  gate:
    needs: shard
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - run: cargo build --release --locked -p lp-bench
      - run: target/release/lp-bench merge shard-*.json --output new.json
      # Naming the shell turns on pipefail, so that tee does not hide a regression.
      - shell: bash
        run: >
          target/release/lp-bench compare benches/baselines/netlib.json new.json --skip-missing
          | tee -a "$GITHUB_STEP_SUMMARY"

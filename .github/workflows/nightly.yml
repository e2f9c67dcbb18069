# A night of fuzzing. Each step is one of fuzz/nightly, which docs/nightly.md describes.
name: Nightly fuzzing

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:
    inputs:
      seed:
        description: The seed, or nothing for today's date
      time:
        description: How long each shard runs, up to 5h
        default: 1h

permissions:
  contents: read

concurrency:
  group: nightly

env:
  LOCKSTEP: program/lockstep
  NIGHTLY_OUT: nightly
  NIGHTLY_SHARDS: 4
  NIGHTLY_TIME: ${{ inputs.time || '1h' }}
  RUSTUP_TOOLCHAIN: "1.100"

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    outputs:
      seed: ${{ steps.plan.outputs.seed }}
      shards: ${{ steps.plan.outputs.shards }}
      targets: ${{ steps.plan.outputs.targets }}
    steps:
      - uses: actions/checkout@v7
      - run: sudo apt-get update && sudo apt-get install -y libgmp-dev
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: fuzz/nightly build
        env:
          LOCKSTEP: ""
      - id: plan
        run: fuzz/nightly plan >> "$GITHUB_OUTPUT"
        env:
          NIGHTLY_SEED: ${{ inputs.seed }}
      - uses: actions/upload-artifact@v7
        with:
          name: program
          path: target/release/lockstep
          retention-days: 7

  shard:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 330
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(needs.build.outputs.shards) }}
    env:
      NIGHTLY_SEED: ${{ needs.build.outputs.seed }}
      SHARD: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: program
          path: program
      # An artifact does not keep its permissions.
      - run: chmod +x "$LOCKSTEP"
      - run: fuzz/nightly shard "$SHARD"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: part-shard-${{ matrix.shard }}
          path: nightly
          overwrite: true
          retention-days: 7

  target:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        target: ${{ fromJSON(needs.build.outputs.targets) }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: program
          path: program
      - run: chmod +x "$LOCKSTEP"
      - run: sudo apt-get update && sudo apt-get install -y libgmp-dev
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo install cargo-fuzz --locked --version 0.13.2
      # A cache entry never changes. So each night saves a new one, and starts from the latest.
      - uses: actions/cache@v6
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: libfuzzer-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: libfuzzer-${{ matrix.target }}-
      - run: fuzz/nightly target "$TARGET"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: part-target-${{ matrix.target }}
          path: nightly
          overwrite: true
          retention-days: 7

  report:
    needs: [build, shard, target]
    if: ${{ !cancelled() && needs.build.result == 'success' }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    env:
      NIGHTLY_SEED: ${{ needs.build.outputs.seed }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: program
          path: program
      - run: chmod +x "$LOCKSTEP"
      - uses: actions/download-artifact@v8
        with:
          pattern: part-*
          path: nightly
          merge-multiple: true
      # Writes the job summary, and fails on a new finding or a missing part.
      - run: fuzz/nightly report
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report
          path: |
            nightly/summary.md
            nightly/merged
            nightly/targets
          overwrite: true

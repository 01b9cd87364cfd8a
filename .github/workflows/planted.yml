# Every fault that is planted in the toy solver must be found and blamed. CI tries only two a day.
name: Planted faults

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  planted:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: scripts/test tests/harness/validation/test_planted.py
        env:
          BENCH_PLANTED: "1"

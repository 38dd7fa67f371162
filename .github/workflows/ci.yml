name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - name: Provide micromamba, with which .ci/run installs the newest MicroPython
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Fetch the maker's register headers, which the chips' descriptions are checked against
        run: |
          git clone --quiet --depth 1 --branch 2.2.0 https://github.com/raspberrypi/pico-sdk "$RUNNER_TEMP/pico-sdk"
          echo "PICO_SDK_PATH=$RUNNER_TEMP/pico-sdk" >> "$GITHUB_ENV"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/beacon406
          key: images-${{ hashFiles('emulator/images.py') }}
      - name: Download the stock images, without which the board tests would skip
        run: make uf2
      - run: bash .ci/run

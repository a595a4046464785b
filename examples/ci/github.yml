# SPDX-License-Identifier: GPL-2.0
# For .github/workflows/. The repository has the packages that "make packages" built in ci/.
name: Master against the bench
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Install vcanopen
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends \
            ./ci/vcanopen_*.deb ./ci/vcanopen-guest_*.deb python3-pytest python3-can
      - name: Test
        run: vcanopen run --clock virtual --bench rig.ini --log frames.log --timeout 20min -- pytest-3
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: frames
          path: frames.log

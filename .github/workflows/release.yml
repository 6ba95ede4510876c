# Builds the program and its wheel for each system, and attaches them to the release of a tag.
name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out dist
      - name: Take the program out of its wheel
        shell: bash
        env:
          TARGET: ${{ matrix.target }}
        run: |
          python -m zipfile -e dist/*.whl wheel
          chmod +x wheel/*.data/scripts/*
          mkdir assets
          cp dist/*.whl assets
          tar -czf "assets/ontotrace-$TARGET.tar.gz" -C wheel/*.data/scripts .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: assets
  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: assets
          merge-multiple: true
      - name: Add what the action tells the right program by
        run: |
          GITHUB_OUTPUT=$PWD/assets/source.txt integrations/github/fingerprint
          cd assets
          sha256sum -- * > ../SHA256SUMS
          mv ../SHA256SUMS .
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" assets/* --repo "$GITHUB_REPOSITORY" --generate-notes

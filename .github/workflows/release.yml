# A tag such as v0.2.0 makes a release with the site, the command line and the Python package.
# A manual run builds the same files, and releases nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  site:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --component clippy,rustfmt
      - name: The tag names the version
        if: github.ref_type == 'tag'
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" <(sed -n '/^\[workspace.package\]/,/^$/p' Cargo.toml)
      # The site that is released is the one that was tested.
      - run: .ci/run
      - run: |
          mkdir out
          tar -czf out/surefoot-site.tar.gz -C dist .
          pipx run maturin sdist --out out
      - uses: actions/upload-artifact@v7
        with:
          name: site
          path: out

  native:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET"
      - name: Build the command line, and solve a route with it
        run: |
          cargo install --locked --path . --target "$TARGET" --root built
          built/bin/surefoot generate city --output city.json
          built/bin/surefoot route city.json --json | grep -F '"status":"optimal"' >/dev/null
          cp README.md LICENSE-* built/bin
          mkdir out
          tar -czf "out/surefoot-$TARGET.tar.gz" -C built/bin .
      - uses: PyO3/maturin-action@v1
        with:
          args: --locked --release --out out
          manylinux: auto
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
      - name: Solve the same route with the wheel
        run: |
          python -m pip install out/*.whl
          python -c "import surefoot; assert surefoot.route('city.json').status == 'optimal'"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: out

  release:
    if: github.ref_type == 'tag'
    needs: [site, native]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: |
          sha256sum -- *.tar.gz *.whl >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes -- *
        env:
          GH_TOKEN: ${{ github.token }}

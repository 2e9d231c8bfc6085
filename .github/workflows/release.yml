# For a tag such as v0.4.0, runs the tests, builds the command and a Python wheel for each platform, and
# attaches them to a draft release. It uploads nothing to crates.io or PyPI.
name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  version:
    name: The tag matches the version
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: |
          version=${GITHUB_REF_NAME#v}
          grep -Fx "version = \"$version\"" Cargo.toml
          grep -Fx "version = \"$version\"" python/Cargo.toml
          grep -Fx "version: $version" CITATION.cff

  test:
    needs: version
    uses: ./.github/workflows/test.yml

  build:
    name: Build for ${{ matrix.target }}
    needs: version
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install stable --no-self-update --profile minimal

      - name: Build, check and pack the command
        run: |
          binary=target/$TARGET/release/cpinch
          if [[ $RUNNER_OS == Linux ]]; then
            # Zig links against glibc 2.17, and not against the runner's newer one.
            python -m pip install cargo-zigbuild
            cargo +stable zigbuild --locked --release --target "$TARGET.2.17"
            newest=$(objdump -T "$binary" | grep -o 'GLIBC_2\.[0-9]*' | sort -V | tail -1)
            (( ${newest##*.} <= 17 ))
          else
            cargo +stable build --locked --release --target "$TARGET"
          fi
          if [[ $RUNNER_OS == Windows ]]; then binary+=.exe; fi
          "$binary" paper --check
          name=cpinch-$GITHUB_REF_NAME-$TARGET
          mkdir dist "$name"
          cp -R "$binary" LICENSE README.md docs "$name"
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "dist/$name.zip" "$name"
          else
            tar czf "dist/$name.tar.gz" "$name"
          fi

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --locked --manifest-path python/Cargo.toml --out dist

      - name: Check the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          python -c 'import cpinch; assert cpinch.count(k=12, d=3, rho=1.8, r=(5, 500_000))[0].n1 == 1230'

      - name: Build the Python source distribution
        if: matrix.target == 'x86_64-unknown-linux-gnu'
        uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --manifest-path python/Cargo.toml --out dist

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error

  release:
    name: Draft the release
    needs: [test, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          files=(*)
          sha256sum -- "${files[@]}" >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes "${files[@]}" SHA256SUMS

# Attaches packages to a published release: binaries for Windows and macOS, which install without
# Rust, and a source tarball that carries its crates.
name: release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  package:
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, files: "*.tar.gz"}
          - {os: windows-latest, files: "*.zip"}
          - {os: macos-latest, files: "*.tgz", processor: apple-silicon}
          - {os: macos-15-intel, files: "*.tgz", processor: intel}
    defaults:
      run:
        shell: bash
    env:
      GITHUB_PAT: ${{ github.token }}
      CARGO_TARGET_DIR: ${{ github.workspace }}/../cargo
    steps:
      - uses: actions/checkout@v4
      - if: runner.os == 'Windows'
        run: rustup target add x86_64-pc-windows-gnu
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          dependencies: '"hard"'
          extra-packages: any::jsonlite, any::knitr, any::rmarkdown
      - name: Build the source package
        if: runner.os == 'Linux'
        run: sh tools/build.sh . --vendor
      # A binary has the vignettes only if it is made from a built source package.
      - name: Build the binary package
        if: runner.os != 'Linux'
        run: |
          R CMD build .
          R CMD INSTALL --build leecarter_*.tar.gz
      - name: Name the binary after its processor
        if: runner.os == 'macOS'
        run: for file in leecarter_*.tgz; do mv "$file" "${file%.tgz}_${{ matrix.processor }}.tgz"; done
      - name: Attach it to the release
        run: gh release upload "$GITHUB_REF_NAME" leecarter_${{ matrix.files }} --clobber
        env:
          GH_TOKEN: ${{ github.token }}

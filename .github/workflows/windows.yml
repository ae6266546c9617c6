# Does on real Windows what users do. Hosted x64 runners are elevated and boot with test signing on.
name: Windows

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  pack:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Install the cross toolchain
        run: |
          apt-get update
          apt-get install -y --no-install-recommends clang-16 lld-16 llvm-16 g++-mingw-w64-x86-64 make python3
      - uses: mlugg/setup-zig@v2
        with:
          version: 0.15.2
      - run: npm ci --ignore-scripts
      - run: npm pack
      - name: Check that the arm64 addon was not left out
        run: tar tzf ndis-oid-*.tgz package/prebuilds/win32-arm64/ndis_oid.node
      - uses: actions/upload-artifact@v4
        with:
          name: release
          if-no-files-found: error
          path: ndis-oid-*.tgz

  attach:
    needs: pack
    if: startsWith(github.ref, 'refs/tags/v')
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - name: Attach the tarball, whose version must be the tag's
        run: |
          tarball="ndis-oid-${GITHUB_REF_NAME#v}.tgz"
          test -f "$tarball"
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" "$tarball" --clobber

  wdk:
    runs-on: windows-2022
    timeout-minutes: 30
    defaults:
      run:
        shell: pwsh
    steps:
      - uses: actions/checkout@v4
      - uses: microsoft/setup-msbuild@v2
        with:
          msbuild-architecture: x64
      - run: nuget restore driver\packages.config -PackagesDirectory out\packages
      # First as a user builds, so that these drivers are tested whatever the strict builds find.
      - run: msbuild driver\ndisoid.sln /p:Configuration=Release /p:Platform=x64
      - uses: actions/upload-artifact@v4
        with:
          name: wdk
          if-no-files-found: error
          path: out/msbuild/Release/x64
      - name: InfVerif
        if: ${{ !cancelled() }}
        run: |
          $tool = Get-ChildItem out\packages -Recurse -Filter infverif.exe | Where-Object { $_.Directory.Name -eq 'x64' }
          & $tool[0].FullName /v driver\protocol\ndisoid.inf driver\miniport\ndisoidmp.inf | Tee-Object infverif.log
          exit $LASTEXITCODE
      - if: ${{ !cancelled() }}
        run: msbuild driver\ndisoid.sln /t:Rebuild /p:Configuration=Release /p:Platform=x64 /p:Strict=true /flp:LogFile=x64.log
      - if: ${{ !cancelled() }}
        run: msbuild driver\ndisoid.sln /p:Configuration=Release /p:Platform=ARM64 /p:Strict=true /flp:LogFile=arm64.log
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports-wdk
          path: '*.log'

  msvc:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-2022, node: 20 }
          - { os: windows-latest, node: 24 }
          - { os: windows-latest, node: latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: npm test

  # Each build gets a machine of its own, so that a crash of one does not hide the result of another.
  install:
    needs: [pack, wdk]
    if: ${{ !cancelled() && needs.pack.result == 'success' }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-2022, source: release }
          - { os: windows-latest, source: release }
          - { os: windows-11-arm, source: release }
          - { os: windows-latest, source: wdk }
          - { os: windows-latest, source: clone }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        if: matrix.source == 'clone'
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        if: matrix.source != 'clone'
        with:
          name: release
      - uses: actions/download-artifact@v4
        if: matrix.source == 'wdk'
        with:
          name: wdk
          path: wdk

      - name: Install the release, with its prebuilt addon
        if: matrix.source != 'clone'
        run: npm install --global --ignore-scripts ./ndis-oid-*.tgz
      - name: Build the clone with LLVM and no WDK
        if: matrix.source == 'clone'
        run: npm run build && npm run build:windows && npm link
      - name: Choose the network card
        shell: pwsh
        run: |
          $card = Get-NetAdapter | Where-Object Status -eq Up | Sort-Object ifIndex | Select-Object -First 1
          "CARD=$($card.InterfaceGuid)" >> $env:GITHUB_ENV
      - name: What needs no driver
        run: |
          mkdir reports
          ndis-oid selftest sim
          ndis-oid list
          ndis-oid dump "$CARD" --redact -o reports/card-without-driver.json

      # Whether an arm64 runner allows test signing is not documented. If it does not, the drivers are left out.
      - id: ready
        if: ${{ !cancelled() }}
        continue-on-error: ${{ runner.arch == 'ARM64' }}
        run: ndis-oid install --dry-run
      # A runner cannot restart, so only checks that start at once are possible, and NDIS's own rules are not among them.
      - name: Turn on Driver Verifier
        if: ${{ !cancelled() }}
        continue-on-error: true
        shell: cmd
        run: verifier /dif 1 2 4 5 9 12 18 /now /driver ndisoid.sys ndisoidmp.sys || verifier /volatile /flags 0x91B /adddriver ndisoid.sys ndisoidmp.sys
      - id: installed
        if: ${{ !cancelled() && steps.ready.outcome == 'success' }}
        run: ndis-oid install --yes ${{ matrix.source == 'wdk' && '--from wdk' || '' }} | tee reports/install.txt

      - name: Selftest, twice, to show that it leaves the adapter usable
        if: ${{ !cancelled() && steps.installed.outcome == 'success' }}
        run: |
          ndis-oid selftest --json > reports/selftest.json || status=$?
          ndis-oid selftest
          exit "${status:-0}"
      # Status 1 says that the card refused or broke a rule, which is no fault of ours.
      - name: The runner's own card
        if: ${{ !cancelled() && steps.installed.outcome == 'success' }}
        run: |
          ndis-oid dump "$CARD" --via protocol --redact -o reports/card.json
          ndis-oid rss "$CARD" | tee reports/card-rss.txt || test $? = 1
          ndis-oid check "$CARD" --junit reports/card-check.xml || test $? = 1
          test -s reports/card-check.xml
      - name: Upgrade in place
        if: ${{ !cancelled() && steps.installed.outcome == 'success' }}
        run: |
          cp -r "$(npm root --global)/ndis-oid/out/drivers/$(node -p process.arch)" next
          for inf in next/*.inf; do printf '; the next build\r\n' >> "$inf"; done
          ndis-oid install --yes --from next --json | tee reports/upgrade.json
          grep '^  "result": "done"' reports/upgrade.json
          ndis-oid selftest

      - name: Gather the report
        if: always()
        continue-on-error: true
        run: |
          MSYS_NO_PATHCONV=1 verifier /query > reports/verifier.txt || true
          ndis-oid doctor --report reports/doctor.json
      - if: ${{ always() && steps.ready.outcome == 'success' }}
        run: ndis-oid uninstall --yes | tee reports/uninstall.txt
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports-${{ matrix.os }}-${{ matrix.source }}
          path: reports

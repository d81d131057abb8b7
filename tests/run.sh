#!/usr/bin/env bash
# Installs what the tests need, runs every suite, and ends with the totals.
set -u
cd "$(dirname "$0")/.." || exit
source tests/scripts/steps.sh
rm -rf "$GOSRPC_RESULTS" && mkdir -p "$GOSRPC_RESULTS"

if step install tests/scripts/install.sh && step build dotnet build -c Release --nologo --disable-build-servers; then
  for project in tests/*.Tests; do
    name=$(basename "$project")
    suite "$name" dotnet test "$project" -c Release --no-build --nologo --results-directory "$GOSRPC_RESULTS" \
      --logger "trx;LogFileName=$name.trx" --blame-hang-timeout 10m --blame-hang-dump-type none
  done
  suite typescript clients/typescript/test.sh
  suite python clients/python/test.sh
  suite packages tests/packages/test.sh
fi
totals

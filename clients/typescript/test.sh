#!/usr/bin/env bash
# Installs, lints, type-checks and tests the SDK. The tests start the server at $GOSRPC_BIN, by default the Release
# build of this checkout, and write JUnit XML into $GOSRPC_RESULTS if that is set.
set -euo pipefail
for variable in GOSRPC_BIN GOSRPC_RESULTS; do
  if [[ -n "${!variable:-}" && "${!variable}" != /* ]]; then export "$variable=$PWD/${!variable}"; fi
done
cd "$(dirname "$0")"

npm ci --no-audit --no-fund --loglevel error
npm run --silent lint
npm run --silent typecheck

reporters=(--test-reporter=spec --test-reporter-destination=stdout)
if [[ -n "${GOSRPC_RESULTS:-}" ]]; then
  mkdir -p "$GOSRPC_RESULTS"
  reporters+=(--test-reporter=junit --test-reporter-destination="$GOSRPC_RESULTS/typescript.xml")
fi
# The timeout is per file, and only keeps a hang from stalling the run.
node --import tsx --test --test-concurrency=2 --test-timeout=600000 "${reporters[@]}" test/*.test.ts

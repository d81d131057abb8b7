#!/usr/bin/env bash
# Regenerates the TypeScript and Python code from the contract. The .NET build generates its own.
# Needs npm, and the Debian packages that clients/python/generate.sh names.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -d clients/typescript/node_modules ]] || npm ci --prefix clients/typescript
npm run --silent --prefix clients/typescript generate
clients/python/generate.sh

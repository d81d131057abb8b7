#!/usr/bin/env bash
# Builds the packages and uses them outside the checkout. Arguments go to pytest; $GOSRPC_RESULTS gets a JUnit report.
set -euo pipefail
cd "$(dirname "$0")"

"${PYTHON:-/usr/bin/python3}" -m pytest -q ${GOSRPC_RESULTS:+"--junitxml=$GOSRPC_RESULTS/packages.xml"} "$@"

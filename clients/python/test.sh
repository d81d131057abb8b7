#!/usr/bin/env bash
# Lints, type-checks and tests the Python SDK. Arguments go to pytest.
#   GOSRPC_BIN      the gos executable (default: the Release build in this checkout)
#   GOSRPC_RESULTS  a directory for the JUnit report
#   PYTHON          the interpreter (default: Debian's)
set -uo pipefail
cd "$(dirname "$0")" || exit

python=${PYTHON:-/usr/bin/python3}
status=0
"$python" -m flake8 || status=1
"$python" -m mypy || status=1
"$python" -m pytest -q ${GOSRPC_RESULTS:+"--junitxml=$GOSRPC_RESULTS/python.xml"} "$@" || status=1
exit $status

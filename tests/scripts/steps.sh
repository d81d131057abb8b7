# shellcheck shell=bash
# Shared by tests/run.sh and .ci/run, from the repository's root.
export GOSRPC_RESULTS="$PWD/artifacts/test-results"
export GOSRPC_BIN="$PWD/src/GosRpc.Cli/bin/Release/net10.0/gos"
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
export PATH="$PATH:/usr/sbin"

# A built program finds the runtime through this where .NET is not in its usual place.
DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
export DOTNET_ROOT

# step NAME COMMAND...: runs the command, and leaves a mark for the totals if it fails.
step() {
  local name=$1 start=$SECONDS
  shift
  echo "== $name"
  if "$@"; then
    echo "== $name passed in $((SECONDS - start)) s"
  else
    touch "$GOSRPC_RESULTS/$name.failed"
    echo "== $name FAILED"
    return 1
  fi
}

# suite NAME COMMAND...: a step that must leave a report of that name, with tests in it.
suite() {
  touch "$GOSRPC_RESULTS/$1.expected"
  step "$@"
}

totals() {
  python3 tests/scripts/totals.py "$GOSRPC_RESULTS"
}

"""Prints the totals of a directory of test results, and exits with 1 if anything failed."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def outcomes(report: Path) -> list[bool]:
    """Whether each test of a TRX or JUnit report passed. A skipped one did not, nor does a report cut short."""
    try:
        tree = ElementTree.parse(report)
    except ElementTree.ParseError:
        return [False]
    if report.suffix == ".trx":
        return [test.get("outcome") == "Passed" for test in tree.iterfind(".//{*}UnitTestResult")]
    return [all(child.tag not in ("failure", "error", "skipped") for child in test) for test in tree.iter("testcase")]


def main(results: Path) -> int:
    suites = {path.stem: outcomes(path) for pattern in ("*.trx", "*.xml") for path in results.glob(pattern)}
    # `dotnet test` succeeds in silence on a project that was never built.
    empty = {path.stem for path in results.glob("*.expected") if not suites.get(path.stem)}
    failed_steps = empty | {path.stem for path in results.glob("*.failed")}
    if failed_steps:
        print("Failed steps:", ", ".join(f"{step} (ran no test)" if step in empty else step
                                         for step in sorted(failed_steps)))

    passed = sum(tests.count(True) for tests in suites.values())
    failed = sum(tests.count(False) for tests in suites.values())
    # A step can fail with no test to show for it, as a build or a linter does.
    failed += sum(False not in suites.get(step, []) for step in failed_steps)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

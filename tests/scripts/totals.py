"""Prints the totals of a directory of test results, and exits with 1 if anything failed."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def outcomes(results: Path) -> list[bool]:
    """Whether each test passed. A skipped one did not."""
    dotnet = [
        test.get("outcome") == "Passed"
        for path in results.glob("*.trx")
        for test in ElementTree.parse(path).iterfind(".//{*}UnitTestResult")
    ]
    junit = [
        not any(child.tag in ("failure", "error", "skipped") for child in test)
        for path in results.glob("*.xml")
        for test in ElementTree.parse(path).iter("testcase")
    ]
    return dotnet + junit


def main(results: Path) -> int:
    tests = outcomes(results)
    failed_steps = sorted(path.stem for path in results.glob("*.failed"))
    if failed_steps:
        print("Failed steps:", ", ".join(failed_steps))

    # A step can fail with no test to show for it, as a build or a linter does.
    failed = max(tests.count(False), len(failed_steps))
    print(f"{tests.count(True)} passed, {failed} failed")
    return 1 if failed or not tests else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

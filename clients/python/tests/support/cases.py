"""The conformance cases that every SDK runs."""

import json

from .server import REPOSITORY

_DIRECTORY = REPOSITORY / "tests/conformance"

VECTORS = json.loads((_DIRECTORY / "policies.json").read_text(encoding="utf-8"))
CASES = json.loads((_DIRECTORY / "cases.json").read_text(encoding="utf-8")) + [
    {
        "name": f"{vector['name']} under {vector['policy']}",
        "kinds": ["private", "shared"],
        "policy": vector["policy"],
        "machines": vector["machines"],
        "steps": [
            {"step": "assign", "jobs": vector["jobs"]},
            {"step": "describe", "competitive_ratio": vector["competitive_ratio"]},
        ],
    }
    for vector in VECTORS
]

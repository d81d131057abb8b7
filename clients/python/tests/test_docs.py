"""The programs in the manual and the package's README run, and print what their comments say."""

import re

import pytest

from support.programs import output_of
from support.server import REPOSITORY

PAGES = ["docs/python.md", "clients/python/README.md"]
PROGRAMS = [
    pytest.param(program, id=f"{page}-{number}")
    for page in PAGES
    for number, program in enumerate(re.findall(r"```python\n(.*?)```", (REPOSITORY / page).read_text("utf-8"), re.S))
]


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_program_prints_what_it_says(program, server):
    output = output_of(program.replace("127.0.0.1:7411", server.address))

    assert output.splitlines() == re.findall(r"print\(.*  # (.*)", program)

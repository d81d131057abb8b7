import json
import re
from xml.etree import ElementTree

from support.server import REPOSITORY


def test_all_packages_have_one_version():
    dotnet = ElementTree.parse(REPOSITORY / "Directory.Build.props").findtext(".//Version")
    node = json.loads((REPOSITORY / "clients/typescript/package.json").read_text())["version"]
    [python] = re.findall(r'^version = "(.*)"', (REPOSITORY / "clients/python/pyproject.toml").read_text(), re.M)

    assert dotnet == node == python

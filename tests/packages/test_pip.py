from email import message_from_bytes
from zipfile import ZipFile

import pytest

from pages import readme_program


@pytest.mark.parametrize("installed", ["python_from_git", "python_from_wheel"])
def test_the_program_in_the_readme_runs(installed, server, request):
    project = request.getfixturevalue(installed)
    project.write("main.py", readme_program("python", server.address))

    assert project.run("python main.py") == "small\n"


def test_the_wheel_holds_only_the_package_with_its_types_and_readme(python_from_wheel):
    [path] = python_from_wheel.directory.glob("wheels/*.whl")
    with ZipFile(path) as wheel:
        files = wheel.namelist()
        [metadata] = [message_from_bytes(wheel.read(file)) for file in files if file.endswith("/METADATA")]

    assert {file.split("/")[0] for file in files} == {"gosrpc", f"gosrpc-{metadata['Version']}.dist-info"}
    assert {"gosrpc/py.typed", "gosrpc/_generated/scheduler_pb2.pyi"} <= set(files)
    assert "from gosrpc import" in metadata.get_payload()

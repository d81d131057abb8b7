"""Each package, built and installed once by the commands in docs/install.md."""

import json
import os
import shutil
import sys

import pytest

from pages import install_steps
from support.server import REPOSITORY, Server
from workspace import Workspace

DEBIAN_WHEELS = "/usr/share/python-wheels"


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    return lambda name, **variables: Workspace(tmp_path_factory.mktemp(name), **variables)


@pytest.fixture(scope="session")
def nuget_folder(workspace):
    folder = REPOSITORY / "artifacts/packages"
    shutil.rmtree(folder, ignore_errors=True)
    [pack] = install_steps("Pack for .NET")
    workspace("pack").run(pack)
    return folder


@pytest.fixture(scope="session")
def nuget_cache(tmp_path_factory):
    """Starts empty, since NuGet prefers a cached copy of a version to any source."""
    cache = tmp_path_factory.mktemp("nuget-cache")
    yield cache
    shutil.rmtree(cache)


@pytest.fixture(scope="session")
def dotnet_project(workspace, nuget_folder, nuget_cache):
    def create(package, template="console"):
        project = workspace("dotnet", NUGET_PACKAGES=str(nuget_cache))
        project.run(f"dotnet new {template} --name App --output . --no-restore --no-update-check")
        [add] = install_steps(".NET packages")
        project.run(add.replace("GosRpc.Client", package))

        # A registry or a fallback folder could hold a package of the same name and version.
        restored = json.loads((project.directory / "obj/project.assets.json").read_text("utf-8"))["libraries"]
        records = [nuget_cache / name.lower() / ".nupkg.metadata" for name in restored if name.startswith("GosRpc.")]
        assert {json.loads(record.read_text())["source"] for record in records} == {str(nuget_folder)}
        return project

    return create


@pytest.fixture(scope="session")
def dotnet_client(dotnet_project):
    return dotnet_project("GosRpc.Client")


@pytest.fixture(scope="session")
def tools(workspace, nuget_folder, nuget_cache):
    """The directory of global tools, in a home of its own, with gos installed."""
    home = workspace("home", NUGET_PACKAGES=str(nuget_cache), DOTNET_ADD_GLOBAL_TOOLS_TO_PATH="false")
    home.environment.update(DOTNET_CLI_HOME=str(home.directory), DOTNET_GENERATE_ASPNET_CERTIFICATE="false")
    [install] = install_steps("The gos command")
    home.run(install)
    assert (home.directory / ".dotnet/tools/gos").exists()
    return home.directory / ".dotnet/tools"


@pytest.fixture
def shell(workspace, tools):
    """Has the installed gos on its path, and the examples."""
    shell = workspace("shell", PATH=f"{tools}{os.pathsep}{os.environ['PATH']}")
    shutil.copytree(REPOSITORY / "examples", shell.directory / "examples", ignore=shutil.ignore_patterns("bin", "obj"))
    return shell


@pytest.fixture(scope="session")
def server(tmp_path_factory, tools):
    with Server(tmp_path_factory.mktemp("server"), gos=tools / "gos") as server:
        yield server


@pytest.fixture(scope="session")
def node_project(workspace):
    for stale in (REPOSITORY / "clients/typescript").glob("*.tgz"):
        stale.unlink()
    project = workspace("node")
    project.write("package.json", '{"private": true}')
    for step in install_steps("TypeScript"):
        project.run(step)
    return project


@pytest.fixture(scope="session")
def python_project(workspace):
    def create(install):
        # setuptools would pack a module that an earlier build left here.
        shutil.rmtree(REPOSITORY / "clients/python/build", ignore_errors=True)
        project = workspace("python", PIP_NO_CACHE_DIR="true")
        if os.path.isdir(DEBIAN_WHEELS):
            # With these to build, and the system's grpcio and protobuf to run, no index is needed.
            project.environment.update(PIP_NO_INDEX="true", PIP_FIND_LINKS=DEBIAN_WHEELS)
        project.run(f"'{sys.executable}' -m venv --system-site-packages venv")
        project.environment["PATH"] = f"{project.directory}/venv/bin{os.pathsep}{os.environ['PATH']}"
        project.run(install)

        assert project.run("python -c 'import gosrpc; print(gosrpc.__file__)'").startswith(str(project.directory))
        return project

    return create


@pytest.fixture(scope="session")
def python_from_git(python_project):
    """Holds the last commit, without any uncommitted change."""
    from_git, _ = install_steps("Python")
    return python_project(from_git)


@pytest.fixture(scope="session")
def python_from_wheel(python_project):
    _, from_wheel = install_steps("Python")
    return python_project(from_wheel)

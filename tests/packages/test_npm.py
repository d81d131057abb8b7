import json

from pages import readme_program
from support.server import REPOSITORY

SDK = REPOSITORY / "clients/typescript"


def test_the_program_in_the_readme_compiles_strictly_and_runs(node_project, server):
    node_types = json.loads((SDK / "package.json").read_text())["devDependencies"]["@types/node"]
    node_project.run(f"npm install --save-dev '@types/node@{node_types}'")
    node_project.write("main.mts", readme_program("ts", server.address))

    node_project.run(f"'{SDK}/node_modules/.bin/tsc' --strict --module nodenext --target es2022 --types node main.mts")

    assert node_project.run("node main.mjs") == "small\n"


def test_require_and_import_give_the_same_classes(node_project):
    node_project.write("both.cjs", """
        const required = require("gosrpc");
        import("gosrpc").then(({ GosError }) => console.log(GosError.name, GosError === required.GosError));
    """)

    assert node_project.run("node both.cjs") == "GosError true\n"


def test_the_tarball_holds_only_the_build_and_its_readme(node_project):
    installed = node_project.directory / "node_modules/gosrpc"

    assert {path.name for path in installed.iterdir()} == {"README.md", "dist", "package.json"}

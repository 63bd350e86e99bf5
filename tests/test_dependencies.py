"""What the package imports is declared, so that it does not rest on what other libraries bring."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.helpers import ROOT


def imported_libraries():
    for path in (ROOT / "reliab").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def normalised(name):
    return name.lower().replace("_", "-")


def test_every_imported_library_is_declared_with_a_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    lines = project["dependencies"] + [line for e in extras if e != "dev" for line in extras[e]]
    declared = {normalised(re.match(r"([\w-]+)>=", line)[1]) for line in lines}
    owners = packages_distributions()
    libraries = set(imported_libraries()) - sys.stdlib_module_names - {"reliab"}
    assert not [name for name in libraries if declared.isdisjoint(map(normalised, owners[name]))]

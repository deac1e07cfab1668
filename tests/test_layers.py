"""Data flows one way through the package, as docs/architecture.md says."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "inventory"

# From the top down. A part may import from its own line and from those above it.
LAYERS = (
    ("arrays", "cache", "compiled", "errors", "progress", "tuning"),
    ("blocks", "declaration", "lead_time", "staging"),
    ("settings",),
    ("formulas",),
    ("model",),
    ("readers",),
    ("forecasting",),
    ("uncertainty",),
    ("policies",),
    ("simulation",),
    ("pipeline",),
    ("analysis",),
    ("cluster", "precompile", "project", "reporting"),
    ("api", "cli", "ui", "__main__"),
)
DEPTHS = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}
# These work on the model alone, however it was read.
METHOD = ("forecasting", "uncertainty", "policies", "simulation", "pipeline")


def imports_of(package):
    """What each module imports, also inside functions and for type checkers only.

    Names are tuples of their dotted parts. The package's own `__init__` is left out: it holds
    the version, and loads the API on first use.
    """
    paths = {}
    for path in package.rglob("*.py"):
        parts = path.relative_to(package.parent).with_suffix("").parts
        paths[parts[:-1] if path.stem == "__init__" else parts] = path
    del paths[(package.name,)]
    return {
        module: set(_imported(path, path.parent.relative_to(package.parent).parts, paths))
        for module, path in paths.items()
    }


def _imported(path, folder, modules):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = folder[: len(folder) + 1 - node.level] if node.level else ()
            source += tuple(node.module.split(".")) if node.module else ()
            for alias in node.names:
                yield (*source, alias.name) if (*source, alias.name) in modules else source


def own_imports(imports, where):
    """Imports within the package, for which `where(importing part, imported part)` holds."""
    return sorted(
        f"{'.'.join(module)} imports {'.'.join(name)}"
        for module, names in imports.items()
        for name in names
        if name in imports and where(module[1], name[1])
    )


def from_below(importing, imported):
    return DEPTHS[imported] > DEPTHS[importing]


def cycle_in(imports):
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return [".".join(module) for module in reversed(error.args[1])]
    return []


@pytest.fixture(scope="module")
def imports():
    return imports_of(PACKAGE)


def test_every_part_of_the_package_has_a_layer(imports):
    assert {module[1] for module in imports} == set(DEPTHS)


def test_a_module_imports_nothing_from_the_layers_below_it(imports):
    assert own_imports(imports, from_below) == []


def test_the_method_imports_no_reader(imports):
    assert own_imports(imports, lambda part, other: part in METHOD and other == "readers") == []


def test_there_is_no_import_cycle(imports):
    assert cycle_in(imports) == []


def test_only_the_dashboard_and_its_launcher_import_streamlit(imports):
    users = {module for module, names in imports.items() if "streamlit" in {n[0] for n in names}}
    assert {module for module in users if module[1] != "ui"} == {("inventory", "cli", "app")}


def test_late_and_relative_imports_are_seen(tmp_path):
    package = tmp_path / "inventory"
    (package / "model").mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "api.py").write_text("from inventory.model import late")
    (package / "model" / "late.py").write_text("def late():\n    from .. import api")
    found = imports_of(package)
    assert own_imports(found, from_below) == ["inventory.model.late imports inventory.api"]
    assert set(cycle_in(found)) == {"inventory.api", "inventory.model.late"}

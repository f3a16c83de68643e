"""No module takes part in an import circle, counting imports for types and imports inside functions."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

ROOTS = ("firmware", "host_sim", "tools")


def modules_under(root):
    paths = [(root / top, path) for top in ROOTS for path in (root / top).rglob("*.py*")]
    return {
        ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__"): path
        for top, path in paths
        if path.suffix in (".py", ".pyi")
    }


def imported_by(path, known):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            members = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (member if member in known else node.module for member in members)


def circle(root, unit=lambda name: name):
    """`unit` names what a module counts as a part of."""
    known, graph = modules_under(root), {}
    for name, path in known.items():
        others = {unit(other) for other in imported_by(path, known) if other in known}
        graph.setdefault(unit(name), set()).update(others if unit(name) == name else others - {unit(name)})
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_there_is_no_import_circle(pytestconfig):
    assert "sunward.controller" in modules_under(pytestconfig.rootpath)
    assert circle(pytestconfig.rootpath) is None


def test_no_two_of_the_simulators_packages_import_each_other(pytestconfig):
    def package(name):
        return ".".join(name.split(".")[:2]) + ".*" if name.startswith("sunward_sim.") else name

    assert circle(pytestconfig.rootpath, package) is None


@pytest.mark.parametrize("back", ["if False:\n    from a import A", "def f():\n    import a"])
def test_a_hidden_circle_is_found(tmp_path, back):
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools" / "a.py").write_text("from b import B")
    (tmp_path / "tools" / "b.py").write_text(back)
    assert set(circle(tmp_path)) == {"a", "b"}

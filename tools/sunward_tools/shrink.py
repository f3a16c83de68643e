"""Rewrites the firmware's source so that, once compiled, it takes less of a board's heap.

MicroPython keeps every name in RAM for good. This takes out the ones that only people need: type imports,
private constants, and the spelling of private attributes and of parameters. Function names stay, for
tracebacks.
"""

import ast
import builtins
from collections.abc import Iterator, Mapping


def shrink(sources: Mapping[str, bytes]) -> dict[str, str]:
    """`sources` must be the whole firmware, as a name is shortened only if no other module needs it."""
    trees = {name: ast.parse(source) for name, source in sources.items()}
    for tree in trees.values():
        tree.body = [statement for statement in tree.body if not _is_for_typing(statement)]
    shared = {name for tree in trees.values() for name in _names_for_others(tree)}
    bases = {name for tree in trees.values() for name in _foreign_bases(tree)}
    for tree in trees.values():
        if bases & set(_classes(tree)):  # it shares its instances with a subclass in another module
            shared |= _attributes(tree) | _declared(tree)
    return {name: ast.unparse(_Shrinker(tree, shared).visit(tree)) + "\n" for name, tree in trees.items()}


class _Shrinker(ast.NodeTransformer):
    def __init__(self, tree: ast.Module, shared: set[str]) -> None:
        declared = _declared(tree)
        self._constants = {name: value for name, value in _private_constants(tree) if name not in shared}
        self._attributes = _short_names(_private_attributes(tree) - declared - shared)
        self._parameters = _short_names(_required_parameters(tree) - declared - shared)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if ast.unparse(node.targets[0]) in self._constants else self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        node.id = self._parameters.get(node.id, node.id)
        return self._constants.get(node.id, node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(self._parameters.get(node.arg, node.arg))

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        node.attr = self._attributes.get(node.attr, node.attr)
        return self.generic_visit(node)


def _short_names(names: set[str]) -> dict[str, str]:
    """The same few names serve in every module."""
    return {name: f"_{number}" for number, name in enumerate(sorted(names))}


def _is_for_typing(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):
        return ast.unparse(statement.test) == "TYPE_CHECKING" and not statement.orelse
    return ast.unparse(statement) == "TYPE_CHECKING = False"


def _names_for_others(tree: ast.Module) -> Iterator[str]:
    """Every name by which this module might reach into another."""
    for node in ast.walk(tree):
        if isinstance(node, ast.keyword) and node.arg:
            yield node.arg
        elif isinstance(node, ast.alias):
            yield node.name
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            yield node.attr


def _classes(tree: ast.Module) -> dict[str, ast.ClassDef]:
    return {node.name: node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)}


def _foreign_bases(tree: ast.Module) -> set[str]:
    bases = {ast.unparse(base).rpartition(".")[2] for node in _classes(tree).values() for base in node.bases}
    return bases - set(_classes(tree))


def _attributes(tree: ast.Module, context: type = ast.expr_context) -> set[str]:
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    return {node.attr for node in nodes if isinstance(node.ctx, context)}


def _private_attributes(tree: ast.Module) -> set[str]:
    return {name for name in _attributes(tree, ast.Store) if _is_private(name)}


def _required_parameters(tree: ast.Module) -> set[str]:
    """Those that a user's script would give by position."""
    names: set[str] = set()
    kept = {"self", *vars(builtins)}
    for node in ast.walk(tree):
        if isinstance(node, ast.arguments):
            names.update(argument.arg for argument in node.args if len(argument.arg) > 1)
            kept.update(argument.arg for argument in node.args[len(node.args) - len(node.defaults) :])
    return names - kept


def _declared(tree: ast.Module) -> set[str]:
    """Names that are bound other than as a parameter or a plain local."""
    names: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler):
            names.add(node.name or "")
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.Global | ast.Nonlocal):
            names.update(node.names)
        if isinstance(node, ast.Module | ast.ClassDef):
            for statement in node.body:
                if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
                    names.update(name.id for name in ast.walk(statement) if isinstance(name, ast.Name))
    return names


def _private_constants(tree: ast.Module) -> Iterator[tuple[str, ast.expr]]:
    """Each `_NAME = literal` that nothing else sets."""
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    stored = [node.id for node in names if not isinstance(node.ctx, ast.Load)]
    for statement in tree.body:
        if isinstance(statement, ast.Assign) and len(statement.targets) == 1:
            name = ast.unparse(statement.targets[0])
            if (
                _is_private(name)
                and name.isupper()
                and stored.count(name) == 1
                and _is_literal(statement.value)
            ):
                yield name, statement.value


def _is_literal(node: ast.expr) -> bool:
    if isinstance(node, ast.Tuple):
        return all(_is_literal(item) for item in node.elts)
    return isinstance(node, ast.Constant)


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.startswith("__")

"""Joins modules that stay loaded together into a few, which saves a board about 250 bytes of heap for each.

The others import from the joined module instead. What is left at a member's own path only imports its names
from there, for `unload.load` and for scripts.
"""

import ast
import builtins
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from keyword import iskeyword

from sunward_tools.shrink import as_source

# These go on loading alone, for scripts. The firmware itself uses its joined copy.
_STANDALONE = ("civil", "mount", "policy", "sun")
_VALIDATES_FIRST = "assemble"  # the validator and the joined module do not fit in the heap together
_FIRST_PIECE = 250  # functions. Later pieces have half as many
_ONE_BYTE_NAMES = 126  # bytecode takes two bytes for any later name in a module

Trees = dict[str, ast.Module]
Symbol = tuple[str, str]  # a module's dotted name, and a name in it


def link(sources: Mapping[str, str], units: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """`units` gives each joined module's roots, by path. It takes in all that they import as they load."""
    trees = {_dotted(path): ast.parse(source) for path, source in sources.items()}
    for tree in trees.values():  # `as_source` adds its own
        tree.body = [node for node in tree.body if not _is_inert(node)]
    apart = _kept_apart(trees)
    homes: dict[Symbol, Symbol] = {}
    members: list[str] = []
    made: list[str] = []
    for path, roots in units.items():
        joined = _in_loading_order(trees, [_dotted(root) for root in roots], apart | set(members))
        members += joined
        pieces = list(_in_pieces({name: trees[name] for name in joined}))
        paths = [path] if len(pieces) == 1 else [f"{path}{number}" for number in range(len(pieces))]
        for piece_path, piece in zip(paths, pieces, strict=True):
            trees[_dotted(piece_path)] = _Unit(_dotted(piece_path), homes).join(piece)
        if len(pieces) > 1:
            loads = (f"gc.collect()\n__import__({_dotted(each)!r})\n" for each in paths)
            trees[_dotted(path)] = ast.parse("import gc\n" + "".join(loads))
        made += {*paths, path}
    linked = {}
    for path in (*sources, *sorted(made)):
        name = _dotted(path)
        if path in _STANDALONE:
            linked[path] = sources[path]
        elif name in members:
            offered = [symbol for symbol in homes if symbol[0] == name and symbol[1][0] != "_"]
            linked[path] = "".join(ast.unparse(_import(homes[each], each[1])) + "\n" for each in offered)
        else:
            if path == _VALIDATES_FIRST:
                _import_late(trees[name], homes, members, _dotted(next(iter(units))))
            linked[path] = as_source(_Redirect(homes).visit(trees[name]))
    return linked


def _dotted(path: str) -> str:
    return f"sunward/{path}".removesuffix("/__init__").replace("/", ".")


def _is_inert(statement: ast.stmt) -> bool:
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_docstring or (isinstance(statement, ast.If) and ast.unparse(statement.test) == "False")


def _import(symbol: Symbol, name: str) -> ast.ImportFrom:
    return ast.ImportFrom(symbol[0], [ast.alias(symbol[1], None if name == symbol[1] else name)], 0)


def _imported(tree: ast.Module) -> Iterator[Symbol]:
    for statement in tree.body:
        if isinstance(statement, ast.ImportFrom):
            yield from ((statement.module or "", alias.name) for alias in statement.names)


def _in_loading_order(trees: Trees, roots: Sequence[str], without: set[str]) -> list[str]:
    order: list[str] = []

    def visit(name: str) -> None:
        if name in trees and name not in without and name not in order:
            for module, member in _imported(trees[name]):
                visit(module)
                visit(f"{module}.{member}")
            order.append(name)

    for root in roots:
        visit(root)
    return order


def _in_pieces(trees: Trees) -> Iterator[Trees]:
    """Loading leaves a small hole in the heap beside each function, which only the next piece can fill."""
    piece: Trees = {}
    functions, most = 0, _FIRST_PIECE
    for name, tree in trees.items():
        if functions >= most:
            yield piece
            piece, functions, most = {}, 0, _FIRST_PIECE // 2
        piece[name] = tree
        functions += sum(isinstance(node, ast.FunctionDef) for node in ast.walk(tree))
    yield piece


def _kept_apart(trees: Trees) -> set[str]:
    """Packages, the boot's code, modules that are held as objects or change a global, and all they need."""
    roots = {name.rpartition(".")[0] for name in trees}
    for name, tree in trees.items():
        if name.startswith(("sunward.app", "sunward.motors_off", "sunward.config", "sunward.schema")):
            roots.add(name)
        if any(isinstance(node, ast.Global) for node in ast.walk(tree)):
            roots.add(name)
        if name != _dotted(_VALIDATES_FIRST):
            roots.update(map(".".join, _imported(tree)))
    return set(_in_loading_order(trees, sorted(roots), set()))


class _Unit:
    def __init__(self, name: str, homes: dict[Symbol, Symbol]) -> None:
        self._name, self._homes = name, homes
        self._spellings: dict[Symbol, str] = {}
        self._taken = set(vars(builtins))
        self._fresh = (f"g{number}_" for number in count())
        self._imports: list[ast.stmt] = []

    def join(self, trees: Trees) -> ast.Module:
        body = [statement for name, tree in trees.items() for statement in self._take_in(name, tree)]
        joined = ast.Module([*self._imports, *body], [])
        joined.body[:0] = ast.parse(f"if not __name__: __name__.{'.'.join(_commonest(joined))}").body
        return joined

    def _spell(self, symbol: Symbol, wish: str) -> str:
        if symbol not in self._spellings:
            self._spellings[symbol] = next(self._fresh) if wish in self._taken else wish
            self._taken.add(wish)
        return self._spellings[symbol]

    def _take_in(self, name: str, tree: ast.Module) -> list[ast.stmt]:
        body = [node for node in tree.body if not isinstance(node, ast.Import | ast.ImportFrom)]
        spellings = {own: self._spell((name, own), own) for own in sorted(_bound(body))}
        self._homes.update({(name, own): (self._name, spelling) for own, spelling in spellings.items()})
        for statement in tree.body:
            for alias in statement.names if isinstance(statement, ast.Import | ast.ImportFrom) else ():
                local = alias.asname or alias.name
                spellings[local] = self._bring(getattr(statement, "module", ""), alias.name, local)
        for statement in body:
            _respell(statement, spellings, spellings)
        return body

    def _bring(self, module: str, member: str, local: str) -> str:
        """The spelling of an imported name: `local` or a fresh one, so that no variable can hide it."""
        home = self._homes.get((module, member), (module, member))
        if home[0] == self._name and local == member:
            return home[1]
        symbol = f"{module}.{member} as", local
        if symbol not in self._spellings:
            spelling = self._spell(symbol, local)
            if home[0] == self._name:
                raise NotImplementedError(f"{module}.{member} is imported under another name")
            whole = ast.Import([ast.alias(member, None if spelling == member else spelling)])
            self._imports.append(_import(home, spelling) if module else whole)
        return self._spellings[symbol]


def _bound(body: Sequence[ast.AST]) -> set[str]:
    """The names that these statements bind in their own scope."""
    names = set()
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif not isinstance(node, ast.Lambda | ast.comprehension):
            names |= _bound(list(ast.iter_child_nodes(node)))
            names |= {node.name} if isinstance(node, ast.ExceptHandler) and node.name else set()
    return names


def _respell(node: ast.AST, here: dict[str, str], in_functions: dict[str, str]) -> None:
    """Change each name that means a global. A class's own names hide those from its body, not its methods."""

    def hiding(names: set[str]) -> dict[str, str]:
        return {name: spelling for name, spelling in in_functions.items() if name not in names}

    if isinstance(node, ast.Name):
        node.id = here.get(node.id, node.id)
    elif isinstance(node, ast.FunctionDef | ast.ClassDef):
        node.name = here.get(node.name, node.name)
    inner: Sequence[ast.AST] = ()
    scopes = here, in_functions
    if isinstance(node, ast.ClassDef):
        inner, scopes = node.body, (hiding(_bound(node.body)), in_functions)
    elif isinstance(node, ast.FunctionDef | ast.Lambda):
        inner = node.body if isinstance(node, ast.FunctionDef) else [node.body]
        parameters = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
        scopes = (visible := hiding(parameters | _bound(inner))), visible
    elif isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        inner = list(ast.iter_child_nodes(node))
        scopes = (visible := hiding(_bound([each.target for each in node.generators]))), visible
    for child in ast.iter_child_nodes(node):
        _respell(child, *(scopes if child in inner else (here, in_functions)))


def _commonest(tree: ast.Module) -> list[str]:
    """Code that is never run names these first, so that they get the short numbers."""
    variables = _bound(tree.body) | set(vars(builtins))
    uses: Counter[str] = Counter()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute | ast.arg):
            uses[node.attr if isinstance(node, ast.Attribute) else node.arg] += 1
        elif isinstance(node, ast.Name) and node.id in variables:
            uses[node.id] += 1
    return [name for name, _ in uses.most_common(_ONE_BYTE_NAMES) if not iskeyword(name)] or ["__class__"]


class _Redirect(ast.NodeTransformer):
    def __init__(self, homes: dict[Symbol, Symbol]) -> None:
        self._homes = homes

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.ImportFrom]:
        symbols = [((node.module or "", alias.name), alias.asname or alias.name) for alias in node.names]
        return [_import(self._homes.get(symbol, symbol), local) for symbol, local in symbols]


def _import_late(tree: ast.Module, homes: dict[Symbol, Symbol], members: list[str], first: str) -> None:
    """Each use of what a joined module has becomes an import on the spot, after one of `first`."""
    spellings = {}
    for statement in [node for node in tree.body if isinstance(node, ast.ImportFrom)]:
        for alias in list(statement.names):
            symbol = statement.module or "", alias.name
            if symbol in homes or ".".join(symbol) in members:
                module, member = homes.get(symbol) or (".".join(symbol), "")
                spelt = f"(__import__({first!r}) and __import__({module!r}, None, None, ('_',))).{member}"
                spellings[alias.asname or alias.name] = spelt.rstrip(".")
                statement.names.remove(alias)
    _respell(tree, spellings, spellings)

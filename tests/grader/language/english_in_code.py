"""Finds the English that the source hands to an error or a warning as plain text, which no catalogue can translate."""

import ast
import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[3]
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for folder in ("derive", "grader")
    for path in sorted((ROOT / folder).rglob("*.py"))
}
# Whatever a parameter, a variable or a function with such a name holds is shown to the user.
SHOWN = re.compile(r"(?:^|_)(?:cause|remedy|complaint|place|warning|refusal|message|warn|say)s?$")
SPEAKERS = {
    "InputError",
    "LimitError",
    "MissingLibraryError",
    "BrowserError",
    "UsageError",
    "Refusal",
    "echo",
    "Oddity",
}
SPEAKERS |= {"Message", "joined", "listed", "either", "all_of", "omit", "with_progress", "print_lines"}
PROSE = re.compile(r"\b[A-Za-z][a-z]+,? [a-z{]|[a-z}] [a-z]{2,}\b(?! =)")


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "name", "")


def messages_in(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call) and name_of(node.func) == "Message"]


def shown_parameters(trees):
    """By a function's or a class's name, the positions of the parameters that are shown."""
    positions = defaultdict(set)
    for scope in (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Module | ast.ClassDef)):
        for function in (node for node in scope.body if isinstance(node, ast.FunctionDef)):
            names = [parameter.arg for parameter in function.args.args if parameter.arg not in ("self", "cls")]
            called = name_of(scope) if function.name == "__init__" else function.name
            positions[called] |= {at for at, name in enumerate(names) if SHOWN.search(name)}
    return positions


def plain_english(file, tree, parameters):
    """Each such text, with its line."""
    found = set()
    for scope in (tree, *(node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))):
        for shown in _shown_in(scope, file, parameters):
            found |= {(text.lineno, ast.unparse(text)) for text in _texts(shown, scope, tree, set()) if _is_lost(text)}
    return sorted(found)


def _own_nodes(scope):
    for child in ast.iter_child_nodes(scope):
        if not isinstance(child, ast.FunctionDef):
            yield child
            yield from _own_nodes(child)


def _shown_in(scope, file, parameters):
    for node in _own_nodes(scope):
        if isinstance(node, ast.Call):
            called = name_of(node.func)
            holder = name_of(node.func.value) if called in ("append", "extend") else called
            # In an assignment's tables, Pydantic passes a ValueError on to the user.
            is_passed_on = called == "ValueError" and file.startswith(("derive/assignment", "derive/methods"))
            if called in SPEAKERS or SHOWN.search(holder) or is_passed_on or called == "__init__":
                yield from node.args[called == "Message" :]
                yield from (keyword.value for keyword in node.keywords if keyword.arg != "help")
            else:
                yield from (argument for at, argument in enumerate(node.args) if at in parameters[called])
                yield from (keyword.value for keyword in node.keywords if SHOWN.search(keyword.arg or ""))
        elif isinstance(node, ast.Return | ast.Yield | ast.YieldFrom) and SHOWN.search(name_of(scope)):
            yield node.value
        else:
            yield from (value for target, value in _assignments(node) if SHOWN.search(name_of(target)))


def _assignments(node):
    if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign | ast.NamedExpr):
        for target in getattr(node, "targets", None) or [node.target]:
            if isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple):
                yield from zip(target.elts, node.value.elts, strict=False)
            else:
                yield target, node.value


def _texts(node, scope, tree, followed):
    """The literals and f-strings that an expression may stand for, through variables and the module's functions."""
    match node:
        case ast.Constant(value=str()) | ast.JoinedStr():
            yield node
        case ast.Name(id=name) if (scope, name) not in followed:
            followed.add((scope, name))
            for each in (*_own_nodes(scope), *tree.body):
                for target, value in _assignments(each):
                    if name_of(target) == name:
                        yield from _texts(value, scope, tree, followed)
        case ast.Call(func=called) if called not in followed:
            followed.add(called)
            for function in tree.body:
                if isinstance(function, ast.FunctionDef) and function.name == name_of(called):
                    for each in _own_nodes(function):
                        if isinstance(each, ast.Return | ast.Yield):
                            yield from _texts(each.value, function, tree, followed)
        case _:
            for part in _parts(node):
                yield from _texts(part, scope, tree, followed)


def _parts(node):
    match node:
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.BinOp():
            return [node.left, node.right]
        case ast.BoolOp() | ast.Dict():
            return node.values
        case ast.List() | ast.Tuple():
            return node.elts
        case ast.ListComp() | ast.GeneratorExp():
            return [node.elt]
        case ast.Starred() | ast.Subscript() | ast.NamedExpr():
            return [node.value]
    return []


def _is_lost(text):
    """Prose, or an f-string that turns a message into plain text."""
    if isinstance(text, ast.Constant):
        return bool(PROSE.search(text.value)) and not re.search(r"\b(?:apt|brew) install|pacman -S", text.value)
    shape = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in text.values)
    names = [name_of(part.value) for part in text.values if isinstance(part, ast.FormattedValue)]
    return bool(PROSE.search(shape)) or (": " in shape and any(SHOWN.search(name) or name == "error" for name in names))

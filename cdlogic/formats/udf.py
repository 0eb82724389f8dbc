"""A reading as a derivation in DELPH-IN's Unified Derivation Format, through PyDelphin."""

import copyreg
import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from delphin.derivation import Derivation, UDFNode, UDFTerminal

from cdlogic.errors import InputError
from cdlogic.forest.derivations import Chosen, StoredTree
from cdlogic.forest.reading import ReadingNode
from cdlogic.formats.tsdb import LocatedField
from cdlogic.words.lattice import Token

_STRING = r'"(?:[^"\\]++|\\.)*+"'
# Words, the start of a node with its name, the end of one, or the numbers between.
_PIECE = re.compile(
    rf'\(\s*+(?P<form>{_STRING})(?:{_STRING}|[^()"]++)*+\)'
    rf'|\(\s*+(?P<id>-?[0-9]++\s++)?(?P<name>{_STRING}|[^\s()"]++)'
    r'|(?P<end>\))|[^()"]++',
    re.S,
)


def derivation(top: ReadingNode) -> Derivation:
    """A reading's derivation. Nodes are numbered from 1, and every score is 0."""
    numbers = count(1)
    root = Derivation(next(numbers), _entity(top.use.name), 0, top.start, top.end)
    pending = [(top, root)]
    while pending:
        node, parent = pending.pop()
        words = [child.form for child in node.children if isinstance(child, Token)]
        if words and len(words) == len(node.children):  # an entry's words make one terminal
            parent.daughters.append(UDFTerminal(_escaped(" ".join(words)), parent=parent))
            continue
        for child in node.children:
            name = child.form if isinstance(child, Token) else child.use.name
            span = child.start, child.end
            daughter = UDFNode(next(numbers), _entity(name), 0, *span, parent=parent)
            parent.daughters.append(daughter)
            if isinstance(child, Token):  # UDF allows no terminal beside a phrase
                daughter.daughters.append(UDFTerminal(_escaped(name), parent=daughter))
            else:
                pending.append((child, daughter))
    return root


def _flattened(top: Derivation) -> tuple[Any, tuple[Any, ...]]:
    """For pickle, which would recurse over its depth, and again from each node to its parent."""
    nodes, rows = [(top, 0)], []
    for rank, (node, parent) in enumerate(nodes):
        is_phrase = isinstance(node, UDFNode)
        own = {name: value for name, value in vars(node).items() if name != "_parent"}
        rows.append((type(node), tuple(node[:5]) if is_phrase else tuple(node), own, parent))
        nodes += ((each, rank) for each in (node.daughters if is_phrase else ()))
    return _unflattened, (rows,)


def _unflattened(rows: list[Any]) -> Derivation:
    nodes: list[Any] = []
    for kind, fields, own, parent in rows:
        node = kind.__new__(kind, *fields, parent=nodes[parent] if nodes else None)
        vars(node).update(own)
        if nodes:
            nodes[parent].daughters.append(node)
        nodes.append(node)
    return nodes[0]


copyreg.pickle(Derivation, _flattened)


def dumps(top: Derivation) -> str:
    """A derivation's text, as `str` gives it but without recursion, since a tree may be deep."""
    written = []
    pending = [top]
    while pending:
        node = pending.pop()
        if node is None:
            written.append(")")
        elif isinstance(node, UDFTerminal):
            written.append(f" {node}")
        else:
            written.append(f" ({node.id} {node.entity} {node.score:g} {node.start} {node.end}")
            pending += [None, *reversed(node.daughters)]
    return "".join(written)[1:]


def loads(text: str) -> Sequence[Chosen]:
    """The rules and entries of a derivation, top first and without the root's name."""
    return read(text).nodes


def read(text: str) -> StoredTree:
    """A derivation as we, ACE or the LKB write it. PyDelphin would recurse over it."""
    tree: list[Chosen] = []
    forms: dict[int, str] = {}
    root = None
    open_: list[int | None] = []
    at = 0
    while piece := _PIECE.match(text, at):
        at = piece.end()
        if piece["id"]:
            if open_ and open_[-1] is not None:
                tree[open_[-1]].daughters.append(len(tree))
            open_.append(len(tree))
            tree.append(Chosen(_name(piece["name"]), []))
        elif piece["name"]:
            root = root if tree else _name(piece["name"])
            open_.append(None)
        elif piece["form"] and open_ and (leaf := open_[-1]) is not None:
            forms[leaf] = f"{forms.get(leaf, '')} {_name(piece['form'])}".lstrip()
        elif piece["end"]:
            if len(open_) == 1 and tree and not text[at:].strip():
                return StoredTree(tree, forms, root)
            if len(open_) < 2:
                break
            open_.pop()
    place = text.location if isinstance(text, LocatedField) else None
    raise InputError(f"this is not a derivation: {text[:60]}", place, "Export the treebank again.")


def _name(entity: str) -> str:
    """The extended format marks a head with `^`, and adds a type after `@`."""
    if entity.startswith('"'):
        return re.sub(r"\\(.)", r"\1", entity[1:-1])
    return entity.removeprefix("^").partition("@")[0] or entity


def _entity(name: str) -> str:
    """A production is named by its text, which needs quotes."""
    return f'"{_escaped(name)}"' if re.search(r'[\s()"]', name) else name


def _escaped(text: str) -> str:
    """PyDelphin keeps strings as they are written, escapes and all."""
    return text.replace("\\", "\\\\").replace('"', '\\"')

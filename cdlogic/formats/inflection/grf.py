"""Unitex's .grf graphs, as inflection uses them.

After a header come the number of boxes and then, for each, `"input/output" x y n targets`.
Boxes that are on no path from the first to the second may hold anything, and are not read.
"""

import posixpath
import re
from functools import lru_cache
from math import inf

from cdlogic.errors import CdlogicWarning, InputError, Location, Warn
from cdlogic.source import Source
from cdlogic.words.inflection.graph import END, START, BoxItem, Graph, GraphBox, connected

_HEADER = re.compile(r"\s*#Unigraph(?:.*+\n)+?#[ \t]*\n\s*([0-9]{1,9})[ \t]*(?=\n)")
_BOX = re.compile(
    r'\s*s?("(?:[^"\\]++|\\.)*+")(?:[ \t]+-?[0-9]+){2}((?:[ \t]+[0-9]{1,9})+)[ \t]*$',
    re.DOTALL | re.MULTILINE,
)
_INPUT = re.compile(r"(?:[^/\\]++|\\.)*+", re.DOTALL)
_TOKEN = re.compile(
    r"""(?P<plus>\+) | [ \t]+
    | \\"(?P<quoted>(?:\\\\\\"|\\[^"]|[^\\])*+)\\"
    | <(?P<angle>(?:<E>|\\.|[^>\\])*+)>
    | :(?P<call>(?:\\.|[^+\\])++)
    | (?P<unclosed><|\\")
    | (?P<text>\\\\\\"|\\.|:|[^+ \t\\<:]+)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r'\\(?:\\\\(?="))?(.)', re.DOTALL)
_UNIT = re.compile(r"\s*\$[0-9]+\s*(:.*=.*)?", re.DOTALL)
_SAVE_AGAIN = "Open the graph in Unitex and save it again."

_Targets = tuple[int, ...]
_Content = tuple[tuple[tuple[BoxItem, ...], ...], str, bool]


def read(source: Source, name: str, warn: Warn) -> Graph:
    """The graph in a .grf file. `name` is its path in its folder, to which calls are relative."""
    lines = _box_lines(source)
    useful = _useful_links(tuple([targets for _, targets, _ in lines]))
    folder = posixpath.dirname(name)
    boxes = []
    for (content, _, location), successors in zip(lines, useful, strict=True):
        if not successors:
            boxes.append(GraphBox((), "", (), location))
            continue
        try:
            alternatives, output, has_slip = _content(content, folder)
        except InputError as error:
            raise InputError(error.message, location, error.hint) from None
        if has_slip:
            message = "the colon before the slash is taken as part of the output"
            warn(CdlogicWarning(message, location, "Write /: for :/, or \\: for a real colon."))
        boxes.append(GraphBox(alternatives, output, successors, location))
    return Graph(name, boxes, _is_compound(boxes))


@lru_cache(maxsize=1024)
def _useful_links(links: tuple[_Targets, ...]) -> list[_Targets]:
    """Those on a path from START to END. Graphs are mostly copies with other endings."""
    useful = connected(links)
    return [
        tuple(filter(useful.__contains__, targets)) if number != END and number in useful else ()
        for number, targets in enumerate(links)
    ]


@lru_cache(maxsize=1024)
def _targets(written: str) -> tuple[_Targets, float]:
    """Each once, and the highest. That is infinite if they are not as many as they say."""
    count, *targets = map(int, written.split())
    return tuple(dict.fromkeys(targets)), max(targets, default=0) if count == len(targets) else inf


def _box_lines(source: Source) -> list[tuple[str, _Targets, Location]]:
    text = source.text
    header = _HEADER.match(text)
    if not header:
        hint = "It starts with #Unigraph, and has the number of boxes after a line with only #."
        raise source.error(0, "this is not a Unitex graph", hint)
    count, at = int(header[1]), header.end()
    if count <= max(START, END):
        raise source.error(header.start(1), "a graph has a first and a last box", _SAVE_AGAIN)
    lines = []
    line, counted = 1, 0
    for number in range(count):
        found = _BOX.match(text, at)
        if not found:
            at = len(text) - len(text[at:].lstrip())
            problem = "is missing" if at == len(text) else 'is not "content" x y n targets'
            raise source.error(at, f"box {number} of {count} {problem}", _SAVE_AGAIN)
        start, at = found.start(1), found.end()
        line, counted = line + text.count("\n", counted, start), start
        targets, highest = _targets(found[2])
        if highest >= count:
            raise source.error(found.start(2), f"the links of box {number} are wrong", _SAVE_AGAIN)
        lines.append((found[1][1:-1], targets, Location(source.name, line, 1, text[start:at])))
    return lines


@lru_cache(maxsize=4096)
def _content(content: str, folder: str) -> _Content:
    """The alternatives, the output, and whether `:/` was written for `/:`."""
    if "\n" in content:
        raise InputError("this box runs over the end of its line", hint=_SAVE_AGAIN)
    found = _INPUT.match(content)
    assert found
    written, output = found[0], _plain(content[found.end() + 1 :]).strip()
    has_slip = written.endswith(":") and written[-2:-1].isalnum() and output[:1].isalnum()
    alternatives: list[list[BoxItem]] = [[]]
    for token in _TOKEN.finditer(written[:-1] if has_slip else written):
        kind, items = token.lastgroup, alternatives[-1]
        text = _plain(token[kind]) if kind else ""
        if kind == "plus":
            alternatives.append([])
        elif kind == "unclosed":
            raise InputError(f"this box does not close its {text}", hint="Write \\< for the sign.")
        elif kind == "call" and text.strip():
            if items:
                hint = "Give the call a box of its own, or write \\: for a colon."
                raise InputError(f"the call to {text} follows other input", hint=hint)
            if text.startswith((":", "$")):
                hint = "Copy the graph into the folder, and call it there."
                raise InputError(f":{text} is in a graph repository, which is not read", hint=hint)
            path = posixpath.join(folder, *text.strip().split(":"))
            items.append(BoxItem("call", posixpath.normpath(path)))
        elif kind == "angle" and text != "E":
            items.append(BoxItem("angle", text))
        elif kind == "quoted":
            items.append(BoxItem("quoted", text))
        elif kind in ("text", "call"):
            items.append(BoxItem("text", text if kind == "text" else ":"))
    return tuple(map(tuple, alternatives)), "" if output == "<E>" else output, has_slip


def _plain(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def _is_compound(boxes: list[GraphBox]) -> bool | None:
    """`<$1>` alone does not tell: it is a unit, and also a pattern."""
    if any(box.output.startswith("<") for box in boxes):
        return True
    units = [
        found
        for box in boxes
        for items in box.alternatives
        for kind, text in items
        if kind == "angle" and (found := _UNIT.fullmatch(text))
    ]
    if any(unit[1] for unit in units):
        return True
    return None if units and not any(box.output for box in boxes) else False

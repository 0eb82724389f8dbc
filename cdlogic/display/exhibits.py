"""What `show` has found, as lines of text and as the blocks of a picture."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.show.exhibit import Exhibit
from cdlogic.display.avm.layout import sheet
from cdlogic.display.avm.shapes import Avm, Sheet, unfolded
from cdlogic.display.blocks import Block, Caption, Card, Cards, Figures, Row
from cdlogic.display.cards import note
from cdlogic.display.counts import number
from cdlogic.display.kinship import Kinship, kinship, kinship_box, kinship_lines
from cdlogic.display.spans import Run
from cdlogic.display.terminal.matrices import matrix_lines
from cdlogic.display.text import columns, visible
from cdlogic.grammar.provenance.statements import Statement
from cdlogic.structures.hierarchy import Hierarchy

_Item = TypeVar("_Item")
_MOST_RELATIVES = 16
_MOST_DEFINITIONS = 40
_MOST_STATEMENTS = 3
_MOST_COLUMNS = 100
_ROWS_TO_TRY = (40, 32, 24, 16, 8)
_OPENING = "--path or --unfold opens"


class Exhibitor:
    """Presents the exhibits of one grammar. Unless it is to `unfold`, it bounds every long part."""

    def __init__(
        self, hierarchy: Hierarchy, subtypes: Mapping[int, Sequence[int]], unfold: bool
    ) -> None:
        self._hierarchy = hierarchy
        self._subtypes = subtypes
        self._unfold = unfold

    def lines(self, exhibit: Exhibit) -> Iterator[str]:
        for index, each in enumerate((exhibit, *exhibit.namesakes)):
            sections = [self._heading(each, exhibit), *self._sections(each)]
            for rank, section in enumerate(filter(None, sections)):
                yield from [""] if index or rank else []
                yield from (visible(line.expandtabs()) for line in section)

    def blocks(self, exhibit: Exhibit) -> Iterator[Block]:
        for each in (exhibit, *exhibit.namesakes):
            title, *remarks = self._heading(each, exhibit)
            yield Caption([Run(title, "strong")])
            yield from map(note, remarks)
            written, left = self._first(each.definitions, _MOST_DEFINITIONS)
            if cards := [card for one in written or [each] for card in self._cards(one)]:
                yield Cards(cards, wide=True)
            yield from map(note, left)
            if trees := self._kinships(each):
                yield Figures(list(map(kinship_box, trees)))
            if matrix := self._sheet(each):
                yield matrix

    def _heading(self, exhibit: Exhibit, whole: Exhibit) -> list[str]:
        if exhibit.kind == "no meet":
            return [exhibit.note]
        lines = [f"{exhibit.kind} {exhibit.name}"]
        if count := len(exhibit.definitions):
            nouns = ("entry", "entries") if self._hierarchy.typed else ("production", "productions")
            lines[0] += f": {number(count)} {nouns[count > 1]}"
        elif exhibit.location:
            lines[0] += f" ({_place(exhibit)})"
        if exhibit is whole and whole.namesakes:
            kinds = " and the ".join(each.kind for each in whole.namesakes)
            lines.append(f"The {kinds} of the same name follow{'s' * (len(whole.namesakes) < 2)}.")
        return [*lines, *filter(None, [exhibit.note])]

    def _sections(self, exhibit: Exhibit) -> Iterator[list[str]]:
        definitions, left = self._first(exhibit.definitions, _MOST_DEFINITIONS)
        if definitions and not self._hierarchy.typed:
            yield [f"  {self._production(each)}" for each in definitions] + left
        elif definitions:
            for each in definitions:
                body = self._briefly(each) if each.path else _written(each)
                yield [_entry_heading(each), *(f"  {line}" for line in body)]
            yield left
        elif exhibit.path:
            yield self._value(exhibit)
        else:
            yield [f"  {line}" for line in _written(exhibit)]
        yield from (list(kinship_lines(tree)) for tree in self._kinships(exhibit))
        if matrix := self._sheet(exhibit):
            yield self._matrix(matrix)

    def _production(self, exhibit: Exhibit) -> str:
        text = exhibit.name if self._unfold or not exhibit.path else abridged(exhibit.name)
        value = f"{exhibit.path}={exhibit.value} in " if exhibit.path else ""
        return f"{value}{text}  ({_place(exhibit)})"

    def _briefly(self, entry: Exhibit) -> list[str]:
        """The value in one of a word's many entries: a writer for each type, with no chain."""
        if self._unfold:
            return self._value(entry)
        firsts = (str(each).partition("\n")[0] for each in _one_for_each_value(entry.stated))
        return [f"{entry.path}: {entry.value}", *(f"  {line}" for line in firsts)]

    def _value(self, exhibit: Exhibit) -> list[str]:
        firsts = _one_for_each_value(exhibit.stated)
        ranked = sorted(exhibit.stated, key=lambda each: each not in firsts)
        stated, left = self._first(ranked, max(_MOST_STATEMENTS, len(firsts)))
        lines = [line for each in stated for line in str(each).split("\n")] + left
        lines = lines or ["No definition gives it a type."]
        return [f"{exhibit.path}: {exhibit.value}", *(f"  {line}" for line in lines)]

    def _cards(self, exhibit: Exhibit) -> Iterator[Card]:
        if exhibit.kind == "production":
            yield Card([Run(self._production(exhibit))], [])
            return
        lines = self._value(exhibit) if exhibit.path else _written(exhibit)
        if exhibit.affixes:
            lines.insert(0, _entry_heading(exhibit))
        if lines:
            yield Card([Run(lines[0])], [Row([Run(line.expandtabs())]) for line in lines[1:]])

    def _first(self, items: Sequence[_Item], most: int) -> tuple[Sequence[_Item], list[str]]:
        """Those to show, and a line for the rest if there are any."""
        if self._unfold or len(items) <= most + 1:
            return items, []
        return items[:most], [f"and {number(len(items) - most)} more, which --unfold shows"]

    def _kinships(self, exhibit: Exhibit) -> list[Kinship]:
        names, types = self._hierarchy.names, self._hierarchy.types
        most = math.inf if self._unfold else _MOST_RELATIVES

        def parents(name: str) -> list[str]:
            return [names[each] for each in self._hierarchy.parents[types.get(name, 0)]]

        def children(name: str) -> list[str]:
            return [names[each] for each in self._subtypes[types[name]]]

        ways = ("supertypes", exhibit.supertypes, parents), ("subtypes", exhibit.subtypes, children)
        return [kinship(*way, most) for way in ways if way[1] and not exhibit.path]

    def _sheet(self, exhibit: Exhibit) -> Sheet | None:
        """None where the matrix would say no more than the name of a type."""
        if exhibit.expanded is None:
            return None
        drawn = sheet(self._hierarchy, exhibit.expanded, ())
        values = drawn.body.parts if exhibit.path and drawn.body.kind == "choice" else [drawn.body]
        return drawn if any(each.parts for each in values) else None

    def _matrix(self, whole: Sheet) -> list[str]:
        for rows in () if self._unfold else _ROWS_TO_TRY:
            folded, count = _folded(whole.body, rows)
            lines = list(matrix_lines(whole._replace(body=folded)))
            if max(map(columns, lines)) <= _MOST_COLUMNS - 2 or rows == _ROWS_TO_TRY[-1]:
                title = f"expanded ({_OPENING} each […])" if count else "expanded"
                return [title, *(f"  {line}" for line in lines)]
        return ["expanded", *(f"  {line}" for line in matrix_lines(whole))]


def _folded(body: Avm, rows: int) -> tuple[Avm, int]:
    """The matrix cut down to about so many rows, and the number of its parts that are folded."""
    shown, count = unfolded(body, rows), 0

    def fold(avm: Avm, parts: list[Avm]) -> Avm:
        nonlocal count
        if avm.kind == "matrix" and avm.parts and avm not in shown:
            count += 1
            return Avm("atom", f"{avm.text} […]".lstrip(), tag=avm.tag)
        return Avm(avm.kind, avm.text, avm.labels, parts, avm.tag)

    return body.drawn(fold), count


def _one_for_each_value(stated: Sequence[Statement]) -> list[Statement]:
    """The first for each type that choices give, or that takes part in a meet."""
    by_value: dict[str, Statement] = {}
    for each in stated:
        by_value.setdefault(each.value, each)
    return list(by_value.values())


def _written(exhibit: Exhibit) -> list[str]:
    """The definition, then each addendum under a comment that says where it is."""
    lines = []
    for index, (place, text) in enumerate(exhibit.excerpts):
        lines += [f"; {place.file}:{place.line}"] if index else []
        lines += text.split("\n")
    return lines


def _place(exhibit: Exhibit) -> str:
    assert exhibit.location
    return f"{exhibit.location.file}:{exhibit.location.line}"


def _entry_heading(entry: Exhibit) -> str:
    ways = " or ".join(" + ".join(rules) or "no affix" for rules in entry.affixes)
    return f"{entry.name} ({_place(entry)})" + (f", with {ways}" if any(entry.affixes) else "")

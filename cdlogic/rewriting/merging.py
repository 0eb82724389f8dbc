"""Merges plain terms into one with choices, each of whose models selects one of them.

What the terms share stays definite. Each place where they differ is a column of a table. Since a
model puts all the cells of one row back in place, variables and tags need no renaming.
"""

import re
from collections.abc import Collection, Sequence
from itertools import count
from typing import Final, NamedTuple, Protocol

from cdlogic.limits import Deadline
from cdlogic.rewriting.models import mapped
from cdlogic.structures.factoring import ColumnChoice, Control, RankTest, factor_table
from cdlogic.structures.terms import ALTERNATIVE, AND, CHOICE, FEATURE, LIST, Term

NamePath = tuple[str, ...]
NOTHING: Final = Term(AND, "", (), 0)

_HOLE: Final = -1  # a kind of term that stands for the column numbered `at`
_TESTABLE = re.compile(r"\w[\w-]{0,11}")


class Notation(Protocol):
    """What merging needs to know of TDL or of .fcfg. A *row* is one of the terms being merged."""

    def show(self, term: Term) -> str:
        """A value on one line. Values that are shown alike are the same."""

    def conjuncts(self, values: Sequence[Term], path: NamePath) -> list[list[Term]] | None:
        """The parts of each value, with no feature twice. None if they must be taken whole."""

    def may_leave_open(self, row: int, path: NamePath) -> bool:
        """Whether naming this path, with any value, adds nothing to a row that lacks it."""

    def anything(self) -> Term:
        """A value that constrains nothing, and is tied to no other."""


class Merged(NamedTuple):
    """A term with choices, and the texts of the controls that limit it to the rows."""

    body: Term
    controls: list[str]


def merge(
    rows: Sequence[Term], notation: Notation, taken: Collection[str], deadline: Deadline
) -> Merged:
    """One term with a model for each of `rows`. Its choices have no name that is `taken`."""
    table = _MergeTable(notation)
    shared_part = table.shared_part(rows, ())
    texts = [[notation.show(cell) for cell in column] for column in table.columns]
    choices, controls = factor_table(
        [[column[row] for column in texts] for row in range(len(rows))], deadline
    )
    names = _names(choices, controls, table.labels, taken)
    filled = {index: column[0] for index, column in enumerate(table.columns)}
    for name, (columns, alternatives) in zip(names, choices, strict=True):
        if not columns:
            shared_part = Term(
                AND, "", (shared_part, _choice("", [NOTHING] * len(alternatives))), 0
            )
        for position, column in enumerate(columns):
            by_text = dict(zip(texts[column], table.columns[column], strict=True))
            filled[column] = _choice(name, [by_text[cells[position]] for cells in alternatives])
    body = mapped(shared_part, lambda term: filled[term.at] if term.kind == _HOLE else term)
    return Merged(body, [_control(control, choices, names) for control in controls])


def _choice(name: str, values: list[Term]) -> Term:
    return Term(CHOICE, name, tuple(Term(ALTERNATIVE, "", (value,), 0) for value in values), 0)


class _MergeTable:
    """Walks the rows side by side, and makes a column of their values wherever they differ."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self.columns: list[list[Term]] = []
        self.labels: list[str] = []

    def shared_part(self, values: Sequence[Term], path: NamePath) -> Term:
        """What the rows share at a path, with holes where they differ."""
        if len(set(map(self._notation.show, values))) == 1:
            return values[0]
        if self._are_parallel_lists(values):
            items = zip(*(value.parts[:-1] for value in values), strict=True)
            parts = [
                self.shared_part(each, (*path, *["REST"] * index, "FIRST"))
                for index, each in enumerate(items)
            ]
            return Term(LIST, "", (*parts, values[0].parts[-1]), 0)
        conjuncts = self._notation.conjuncts(values, path)
        return self._hole(values, path) if conjuncts is None else self._node(conjuncts, path)

    def _are_parallel_lists(self, values: Sequence[Term]) -> bool:
        return (
            all(value.kind == LIST for value in values)
            and len({(len(v.parts), self._notation.show(v.parts[-1])) for v in values}) == 1
        )

    def _node(self, conjuncts: list[list[Term]], path: NamePath) -> Term:
        show = self._notation.show
        heads = [{show(t): t for t in row if t.kind != FEATURE} for row in conjuncts]
        features = [{t.text: t.parts[0] for t in row if t.kind == FEATURE} for row in conjuncts]
        shared = {text: t for text, t in heads[0].items() if all(text in head for head in heads)}
        own = [[t for text, t in head.items() if text not in shared] for head in heads]
        common = []
        for name in dict.fromkeys(name for row in features for name in row):
            lacking = (index for index, row in enumerate(features) if name not in row)
            if all(self._notation.may_leave_open(index, (*path, name)) for index in lacking):
                common.append(name)
                continue
            for parts, row in zip(own, features, strict=True):
                if name in row:
                    parts.append(Term(FEATURE, name, (row[name],), 0))
        # Holes are made in the order in which they are written: a test names the first one's cell.
        result = list(shared.values())
        if any(own):
            result.append(self._hole([Term(AND, "", tuple(parts), 0) for parts in own], path))
        for name in common:
            value = self.shared_part([row.get(name, NOTHING) for row in features], (*path, name))
            result.append(Term(FEATURE, name, (value,), 0))
        return Term(AND, "", tuple(result), 0)

    def _hole(self, values: Sequence[Term], path: NamePath) -> Term:
        index = len(self.columns)
        anything = self._notation.anything() if NOTHING in values else NOTHING
        self.columns.append([anything if value is NOTHING else value for value in values])
        self.labels.append(next((f for f in reversed(path) if f not in ("FIRST", "REST")), "type"))
        return Term(_HOLE, "", (), index)


def _names(
    choices: list[ColumnChoice], controls: list[Control], labels: list[str], taken: Collection[str]
) -> list[str]:
    """After a feature of each choice, or "" for one that is written once and never tested."""
    tested = {c.choice for control in controls for c in (*control.premises, control.conclusion)}
    names: list[str] = []
    for index, choice in enumerate(choices):
        if index not in tested and len(choice.columns) < 2:
            names.append("")
            continue
        label = labels[choice.columns[0]] if index in tested else "r"
        stem = re.sub(r"\W", "", label.lower()) or "r"
        candidates = (f"{stem}{number}" if number > 1 else stem for number in count(1))
        names.append(next(name for name in candidates if name not in taken and name not in names))
    return names


def _control(control: Control, choices: list[ColumnChoice], names: list[str]) -> str:
    def condition(each: RankTest, alone: bool) -> str:
        alternatives = choices[each.choice].alternatives
        others = set(range(len(alternatives))) - each.ranks
        negated = len(others) < len(each.ranks)
        ranks = sorted(others if negated else each.ranks)
        tests = [_test(names[each.choice], rank, alternatives[rank][0]) for rank in ranks]
        if negated:
            return " & ".join(f"!{test}" for test in tests)
        return " | ".join(tests) if alone or len(tests) == 1 else f"({' | '.join(tests)})"

    premises = " & ".join(condition(each, len(control.premises) == 1) for each in control.premises)
    return f"{premises} {'<=>' if control.mutual else '=>'} {condition(control.conclusion, True)}"


def _test(name: str, rank: int, written: str) -> str:
    return f"${name}={written}" if _TESTABLE.fullmatch(written) else f"${name}[{rank + 1}]"

"""Turns the rows of a tag into one structure whose choices and controls allow just those rows."""

import re
from collections.abc import Mapping, Sequence

from cdlogic.limits import Limits
from cdlogic.source import Source
from cdlogic.structures import terms, values
from cdlogic.structures.builder import Builder
from cdlogic.structures.factoring import Control, RankTest, factor_table
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.structures.structure import Unified, resolve
from cdlogic.structures.terms import Definition, Term

_INTEGER = re.compile(r"0|[1-9][0-9]{0,8}")
_ABSENT = ""


def structure_of(rows: Sequence[Mapping[str, str | frozenset[str]]]) -> Unified:
    """A structure with one model for each row of features. A row may lack some that others have."""
    features = list(dict.fromkeys(feature for row in rows for feature in row))
    table = [[_atom(row[name]) if name in row else _ABSENT for name in features] for row in rows]
    choices, controls = factor_table(table)
    varying = {column for choice in choices for column in choice.columns}
    parts = [_term(terms.TYPE, terms.UNSLASHED)]
    parts += _features(features, [_ABSENT if i in varying else c for i, c in enumerate(table[0])])
    names = []
    for columns, alternatives in choices:
        own = [features[column] for column in columns]
        names.append("-".join(own) or "inflection")
        options = [
            _term(
                terms.ALTERNATIVE,
                " ".join(filter(None, cells)) or "none",
                _term(terms.AND, "", *_features(own, cells)),
            )
            for cells in alternatives
        ]
        parts.append(_term(terms.CHOICE, names[-1], *options))
    where = tuple(_control(control, names) for control in controls)
    definition = Definition("tag", _term(terms.AND, "", *parts), where, Source("<tag>", ""), 0, 0)
    hierarchy = shared_untyped()
    return resolve(hierarchy, Builder(hierarchy).template([definition]), Limits())


def _atom(value: str | frozenset[str]) -> str:
    """A number is an integer, so that it unifies with `[person=3]`."""
    is_number = isinstance(value, str) and _INTEGER.fullmatch(value)
    return str(value) if is_number else values.atom(value)


def _term(kind: int, text: str, *parts: Term) -> Term:
    return Term(kind, text, parts, 0)


def _features(names: Sequence[str], cells: Sequence[str]) -> list[Term]:
    return [
        _term(terms.FEATURE, name, _term(terms.LITERAL, cell))
        for name, cell in zip(names, cells, strict=True)
        if cell != _ABSENT
    ]


def _joined(kind: int, parts: list[Term]) -> Term:
    return parts[0] if len(parts) == 1 else _term(kind, "", *parts)


def _control(control: Control, names: list[str]) -> Term:
    def test(condition: RankTest) -> Term:
        ranks = (_term(terms.LITERAL, str(rank + 1)) for rank in sorted(condition.ranks))
        return _joined(terms.ANY, [_term(terms.RANK, names[condition.choice], r) for r in ranks])

    premise = _joined(terms.ALL, [test(each) for each in control.premises])
    kind = terms.IFF if control.mutual else terms.IMPLIES
    return _term(kind, "", premise, test(control.conclusion))

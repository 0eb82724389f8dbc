"""Merges the lexical productions of a .fcfg grammar that have the same word and category."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats import fcfg
from cdlogic.grammar import twins
from cdlogic.grammar.description import PhraseStructureDescription, Production
from cdlogic.grammar.untyped import compile_untyped
from cdlogic.limits import Deadline, Limits
from cdlogic.rewriting import fcfg_lines, fcfg_text
from cdlogic.rewriting.comments import comment_after, comments_above
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.merging import NOTHING, NamePath, merge
from cdlogic.rewriting.models import unused
from cdlogic.structures.terms import AND, CATEGORY, FEATURE, LITERAL, SLASH, TAG, Term


class _Entry(NamedTuple):
    """A merged production, all but its word."""

    mother: str
    where: str

    def line(self, words: Sequence[str]) -> str:
        return f"{self.mother} -> {' | '.join(words)}{self.where}"


def factor(description: PhraseStructureDescription, limits: Limits) -> Edits:
    """The edits that merge each set of homographs into one production, unless that is longer."""
    grammar = compile_untyped(description)
    edits = Edits(len(description.productions), grammar.warnings)
    deadline = Deadline(limits.seconds)
    keeps_shapes = fcfg_lines.compares_values(grammar)
    lines = fcfg_lines.lines_of(description)
    with_choices = {twins.identity(p) for p in description.productions if not p.is_plain}
    merged = []
    for group in _homographs(lines):
        deadline.check()
        entry = _merged(group, keeps_shapes, deadline)
        if entry and _reads_back(entry, group, with_choices, limits):
            merged.append((group, entry))
            edits.definitions_after -= len(group) - 1
    _rewrite(description, lines, merged, edits)
    return edits


def _head(symbol: Term) -> Hashable:
    """What no feature can make a choice of: the category, the slash and a re-entrance mark."""
    return tuple(
        twins.content(part)
        for part in symbol.parts
        if part.kind != FEATURE or part.text in (CATEGORY, SLASH)
    )


def _homographs(lines: list[list[Production]]) -> list[list[Production]]:
    groups: dict[Hashable, list[Production]] = defaultdict(list)
    for line in lines:
        if all(p.is_plain for p in line):
            for production in line:
                if [daughter.kind for daughter in production.daughters] == [LITERAL]:
                    key = production.daughters[0].text, _head(production.mother)
                    groups[key].append(production)
    usable = (
        [production for production in group if not fcfg_text.repeated_feature(production.mother)]
        for group in groups.values()
        if len(group) > 1
    )
    return [group for group in usable if len(group) > 1]


class _FcfgNotation:
    """The `Notation` of .fcfg, in which a feature that a row lacks gets a new `?any` variable."""

    def __init__(self, rows: list[Term], keeps_shapes: bool) -> None:
        self._variables = {term.text for row in rows for term in row.walk() if term.kind == TAG}
        self._keeps_shapes = keeps_shapes
        self._open_values = 0

    def show(self, term: Term) -> str:
        return "" if term is NOTHING else fcfg_text.value(term)

    def conjuncts(self, values: Sequence[Term], path: NamePath) -> list[list[Term]] | None:
        if any(value.kind != AND or value is NOTHING for value in values):
            return None
        shapes = {frozenset(part.text for part in value.parts) for value in values}
        if len(set(map(_head, values))) > 1 or (path and self._keeps_shapes and len(shapes) > 1):
            return None
        return [list(value.parts) for value in values]

    def may_leave_open(self, row: int, path: NamePath) -> bool:
        return True

    def anything(self) -> Term:
        self._open_values += 1
        name = f"?any{self._open_values}" if self._open_values > 1 else "?any"
        return Term(TAG, unused(name, self._variables), (), 0)


def _merged(group: list[Production], keeps_shapes: bool, deadline: Deadline) -> _Entry | None:
    distinct: dict[Hashable, Term] = {}
    for production in group:
        distinct.setdefault(twins.content(production.mother), production.mother)
    rows = list(distinct.values())
    if len(set(map(fcfg_text.value, rows))) < max(2, len(rows)):
        return None
    body, controls = merge(rows, _FcfgNotation(rows, keeps_shapes), (), deadline)
    entry = _Entry(fcfg_text.symbol(body), f" :where {', '.join(controls)}" if controls else "")
    size = len(entry.line([_sides(group[0])[1]]))
    return entry if size <= sum(len(production.name) for production in group) else None


def _reads_back(
    entry: _Entry, group: list[Production], with_choices: set[Hashable], limits: Limits
) -> bool:
    """False if a mark now follows its use or is defined twice, or if the grammar has this line."""
    terms = (term for production in group for term in production.mother.walk())
    if not with_choices and not any(map(fcfg_text.is_mark, terms)):
        return True
    try:
        [production] = fcfg.loads(entry.line([_sides(group[0])[1]]), limits=limits).productions
    except InputError:
        return False
    return twins.identity(production) not in with_choices


def _sides(lexical: Production) -> tuple[str, str]:
    """The mother and the quoted word, as they are written."""
    quoted = len(lexical.daughters[0].text) + 2
    return lexical.name[: -quoted - len(" -> ")], lexical.name[-quoted:]


def _rewrite(
    description: PhraseStructureDescription,
    lines: list[list[Production]],
    merged: list[tuple[list[Production], _Entry]],
    edits: Edits,
) -> None:
    """Each merged entry goes where its first production was."""
    source = description.source
    home = {id(production): group[0].at for group, _ in merged for production in group}
    entries: dict[int, dict[_Entry, list[str]]] = defaultdict(dict)
    for group, entry in merged:
        entries[group[0].at].setdefault(entry, []).append(_sides(group[0])[1])
    comments: dict[int, list[str]] = defaultdict(list)
    # Backwards, so that an entry has the comments of its later productions when it is written.
    for line in reversed(lines):
        gone = [production for production in line if id(production) in home]
        if not gone:
            continue
        at = line[0].at
        own, end = comment_after(source.text, line[0].end, "#")
        written = [entry.line(words) for entry, words in entries[at].items()]
        if len(gone) < len(line):
            left = _sides(gone[0])[0] + " ->"
            rest = [p.name.removeprefix(left) for p in line if id(p) not in home]
            written.append(left + " |".join(rest))
        if not written:
            above, at = comments_above(source.text, at, end, "#")
            comments[home[id(gone[0])]][:0] = above + own
            edits.remove(source, at, end)
            continue
        if line is lines[0] and fcfg_lines.start_is_implied(description):
            written.insert(0, f"% start {fcfg_text.symbol(description.start)}")
        edits.replace(source, at, end, "\n".join([*own, *comments[at], *written]))

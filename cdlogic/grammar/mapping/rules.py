"""Compiles chart-mapping rules.

What ACE refuses at load is an error here too. What stops ACE only once the rule applies is a
warning, so that a grammar with such a rule still loads.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.grammar.description import Settings, TypedDescription
from cdlogic.grammar.grammar import ChartMapping, Entry, MappingRule, Place
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.positions import BOUNDARY, Position, output_spans, read_positions
from cdlogic.grammar.mapping.tokens import blank_token
from cdlogic.structures import terms
from cdlogic.structures.builder import Builder
from cdlogic.structures.signature import TOP
from cdlogic.structures.slips import Mender
from cdlogic.structures.template import MOTHER, aside_feature
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import MISSING, Workspace
from cdlogic.words.boost import RegexError, compile_regex

_TOKEN_RULES, _FILTERS = "token-mapping-rule", "lexical-filtering-rule"
_PLACEHOLDER = re.compile(r"(\$\{[^}]*\}?)")
_REFERENCE = re.compile(r"\$\{(?:(lc|uc)\()?([IC][0-9]{1,2}):([^:]+):([0-9]{1,3})\)?\}")

RulePath = tuple[int, ...]
_Pattern = tuple[int, RulePath, str]


class _UnusableError(Exception):
    """A rule must be left out with a warning. The arguments are what is wrong, and a hint."""


def compile_mapping(
    description: TypedDescription,
    builder: Builder,
    generics: list[Entry],
    warnings: list[CdlogicWarning],
) -> ChartMapping:
    """A grammar's chart mapping. A rule that cannot be used is left out, with a warning."""
    compiler = MappingCompiler(description.settings, description.types.values(), builder, warnings)

    def rules(status: str) -> list[MappingRule]:
        instances = description.instances.get(status, {})
        return compiler.rules({name: each.pieces for name, each in instances.items()}, status)

    if not description.settings.token_mapping:
        return ChartMapping(b"", [], generics, rules(_FILTERS))
    blank = blank_token(builder.hierarchy, description)
    return ChartMapping(blank, rules(_TOKEN_RULES), generics, rules(_FILTERS))


class MappingCompiler:
    """Turns instances into `MappingRule`s: their slots, positions and regular expressions.

    `types` has the definitions of the types from which they may inherit a regular expression.
    """

    def __init__(
        self,
        settings: Settings,
        types: Iterable[Sequence[Definition]],
        builder: Builder,
        warnings: list[CdlogicWarning],
    ) -> None:
        self._settings = settings
        self._builder = builder
        self._hierarchy = builder.hierarchy
        self._space = Workspace(builder.hierarchy)
        self._warnings = warnings
        self._mender = Mender(builder.hierarchy, settings.cons_type, warnings)
        # In a graph a regular expression is a string, so only its definition tells them apart.
        self._written_at: dict[str, Place] = {}
        for pieces in types:
            self._note_regexes(pieces)

    def _note_regexes(self, pieces: Sequence[Definition]) -> None:
        for piece in pieces:
            if piece.source.text.find("^", piece.at, piece.end) >= 0:
                for term in piece.body.walk():
                    if term.kind == terms.PATTERN:
                        self._written_at[term.text] = Place(piece.source, term.at)

    def rules(self, instances: Mapping[str, list[Definition]], status: str) -> list[MappingRule]:
        """The rules of one status, from their definitions by name."""
        names = list(instances)
        usable: dict[int, MappingRule] = {}
        for number, pieces in enumerate(instances.values()):
            self._note_regexes(pieces)
            try:
                usable[number] = self._rule(pieces, names, status)
            except _UnusableError as error:
                problem, hint = error.args
                self._warn(pieces[0], f"{problem}, so it is never used", hint)
        # A jump to a rule that was left out leads to the one after it.
        return [rule._replace(then=sum(n < rule.then for n in usable)) for rule in usable.values()]

    def _warn(self, rule: Definition, problem: str, hint: str) -> None:
        self._warnings.append(rule.source.warning(rule.at, f"{rule.name} {problem}", hint))

    def _rule(self, pieces: list[Definition], names: list[str], status: str) -> MappingRule:
        space, settings, first = self._space, self._settings, pieces[0]
        template = self._mender.template(self._builder, pieces)
        if template.groups:
            raise InputError(
                f"the chart-mapping rule {first.name} has choices",
                first.location,
                "Write one rule for each alternative.",
            )
        space.clear()
        top = space.arc(space.load(template.graph), MOTHER)
        lists = {
            "I": self._items(top, settings.mapping_input_path),
            "C": self._items(top, settings.mapping_context_path),
            "O": self._items(top, settings.mapping_output_path),
        }
        labels = [f"{kind}{n + 1}" for kind, items in lists.items() for n in range(len(items))]
        nodes = [node for items in lists.values() for node in items]
        matched = len(nodes) - len(lists["O"])
        positions = tuple(self._positions(first, top, labels))
        then = self._next_rule(first, top, names)
        patterns = self._take_patterns(nodes[:matched])
        if not matched:
            raise _UnusableError("has no input and no context", "List the items that it matches.")
        if lists["O"] and status == _FILTERS:
            raise _UnusableError(
                "is a lexical filter with an output, which is not supported",
                "Readings may differ from ACE's. Write a lexical rule to change a word.",
            )
        texts = tuple(
            ((aside_feature(slot), *path), self._parts(text, labels, patterns))
            for slot in range(matched, len(nodes))
            for path, _, text in self._strings(nodes[slot])
            if "${" in text
        )
        root = space.build(TOP, [(aside_feature(slot), node) for slot, node in enumerate(nodes)])
        place, graph = Place(first.source, first.at), space.freeze(root)
        counts = len(lists["I"]), matched, len(lists["O"])
        rule = MappingRule(first.name, place, graph, *counts, positions, patterns, texts, then)
        spans = output_spans(rule, [BoardItem(0, 1, b"")] * matched, Board([], 1))
        for label, span in zip(labels[matched:], spans, strict=True):
            if min(span) < 0:
                hint = f'Give it a position, such as "{label}@{labels[0]}".'
                raise _UnusableError(f"does not say where {label} goes", hint)
        return rule

    def _follow(self, node: int, path: Sequence[str]) -> int:
        return self._space.follow(node, tuple(map(self._hierarchy.feature, path)))

    def _items(self, top: int, path: Sequence[str]) -> list[int]:
        cell = self._follow(top, path)
        items = []
        while (item := self._follow(cell, ["FIRST"])) != MISSING:
            items.append(item)
            cell = self._follow(cell, ["REST"])
        return items

    def _text(self, node: int) -> str:
        type_ = TOP if node == MISSING else self._space.type_of(node)
        return self._hierarchy.names[type_] if self._hierarchy.is_literal(type_) else ""

    def _strings(self, root: int) -> Iterator[tuple[RulePath, int, str]]:
        pending: list[tuple[RulePath, int]] = [((), root)]
        for path, node in pending:
            if text := self._text(node):
                yield path, node, text
            pending += [((*path, feature), value) for feature, value in self._space.arcs(node)]

    def _positions(self, rule: Definition, top: int, labels: list[str]) -> Iterator[Position]:
        text = self._text(self._follow(top, self._settings.mapping_position_path))
        try:
            written = list(read_positions(text))
        except ValueError as error:
            raise InputError(
                f"{rule.name} has the position '{error}', which cannot be read",
                rule.location,
                'Join items with <, <<, >, >> or @, as in "^<I1<C1, O1@I1".',
            ) from None
        slots = {label: slot for slot, label in enumerate(labels)} | dict.fromkeys("^$", BOUNDARY)
        for left, relation, right in written:
            if left in slots and right in slots:
                yield slots[left], relation, slots[right]
            else:
                problem = f"has no {right if left in slots else left}"
                hint = f"Its items are {', '.join(labels) or 'none'}."
                self._warn(rule, f"{problem}, so {left}{relation}{right} is ignored", hint)

    def _next_rule(self, rule: Definition, top: int, names: list[str]) -> int:
        name = self._text(self._follow(top, ["+JUMP"])).lower() or rule.name
        if name not in names:
            hint = did_you_mean(name, names, "Name a rule of the same status.")
            message = f"{rule.name} jumps to '{name}', which is not defined"
            raise InputError(message, rule.location, hint)
        return names.index(name)

    def _take_patterns(self, slots: list[int]) -> tuple[_Pattern, ...]:
        """The regular expressions, each of which leaves any string in its place."""
        found = [
            (slot, path, node, text)
            for slot, root in enumerate(slots)
            for path, node, text in self._strings(root)
            if text in self._written_at
        ]
        for _, _, node, text in found:
            try:
                compile_regex(text[1:-1])
            except RegexError as error:
                source, at = self._written_at[text]
                raise source.error(at + 1 + error.position, error.message, error.hint) from None
            self._space.replace(node, self._space.new(self._hierarchy.types.get("string", TOP)))
        return tuple((slot, path, text[1:-1]) for slot, path, _, text in found)

    def _parts(
        self, text: str, labels: list[str], patterns: tuple[_Pattern, ...]
    ) -> tuple[str | tuple[int, int, str], ...]:
        return tuple(
            self._reference(part, labels, patterns) if index % 2 else part
            for index, part in enumerate(_PLACEHOLDER.split(text))
        )

    def _reference(
        self, written: str, labels: list[str], patterns: tuple[_Pattern, ...]
    ) -> tuple[int, int, str]:
        reference = _REFERENCE.fullmatch(written)
        if reference is None:
            hint = "Write ${I1:+FORM:1}, ${lc(I1:+FORM:1)} or ${uc(I1:+FORM:1)}."
            raise _UnusableError(f"has the reference {written}, which cannot be read", hint)
        case, label, names, group = reference.groups("")
        wanted = tuple(map(self._hierarchy.features.get, names.upper().replace(".", " ").split()))
        for number, (slot, path, regex) in enumerate(patterns):
            if (labels[slot], path) == (label, wanted):
                if int(group) <= compile_regex(regex).groups:
                    return number, int(group), case
                hint = f"The regular expression there is ^{regex}$."
                raise _UnusableError(f"has no group {group} for {written}", hint)
        hint = f"Write one at {names} in {label}, with a group in it."
        raise _UnusableError(f"has no regular expression for {written}", hint)

"""Tokens as feature structures, before and after the token-mapping rules."""

import re
from collections.abc import Sequence
from contextlib import suppress

from cdlogic.errors import InputError, Location, did_you_mean
from cdlogic.grammar.description import Settings, TypedDescription
from cdlogic.grammar.grammar import ChartMapping, CompiledGrammar
from cdlogic.grammar.mapping.board import Board, BoardItem
from cdlogic.grammar.mapping.engine import Engine
from cdlogic.limits import Deadline, Limits, exceeded
from cdlogic.source import Source
from cdlogic.structures.hierarchy import Hierarchy, StandInError
from cdlogic.structures.loosening import with_strings
from cdlogic.structures.signature import TOP
from cdlogic.structures.workspace import Workspace
from cdlogic.words.lattice import Lattice, Token

_PATH_SETTINGS = (
    "token_form_path",
    "token_from_path",
    "token_to_path",
    "token_id_path",
    "token_tags_path",
    "token_probabilities_path",
)
_MOST_STAND_INS = 20
_OFFSET = re.compile("[0-9]{1,18}")


def blank_token(hierarchy: Hierarchy, description: TypedDescription) -> bytes:
    """The token type with every path that the settings name, checked to take its value."""
    settings, set_at = description.settings, description.set_at
    if settings.token_type not in hierarchy.types:
        raise InputError(
            f"the token type '{settings.token_type}' is not defined",
            set_at.get("token_type", set_at["token_mapping"]),
            did_you_mean(settings.token_type, hierarchy.types, "Define it, or set token-type."),
        )
    maker = TokenMaker(hierarchy, settings, description.sources)
    space = maker.space
    blank = space.freeze(space.instance(hierarchy.types[settings.token_type]))
    for index, setting in enumerate(_PATH_SETTINGS):
        path = getattr(settings, setting)
        node = root = space.load(blank)
        fits = True
        for feature in map(hierarchy.feature, path):
            introducer = hierarchy.introducers.get(feature)
            fits = introducer is not None and space.unify(node, space.instance(introducer))
            if not fits:
                break
            node = space.grow(node, feature)
        if fits and path:
            blank = space.freeze(root)
            texts = _texts(Token(0, 1, "", tags=(("", 1),)), 0)
            fits = space.unify(node, maker.values([*map(hierarchy.literal, texts)])[index])
        if not fits:
            kind = ("string", "difference list", "list")[min(max(index - 2, 0), 2)]
            raise InputError(
                f"a {settings.token_type} cannot have a {kind} at {'.'.join(path)}",
                set_at[setting],
                "Make the setting and the token type agree.",
            )
    return blank


def _texts(token: Token, number: int) -> list[str]:
    """Its form, offsets and id, then each tag and its probability, as ACE writes them."""
    start, end = token.characters or (-1, -1)
    texts = [token.form, str(start), str(end), str(number if token.id is None else token.id)]
    for tag, probability in token.tags:
        texts += tag, f"{probability:f}"
    return texts


class TokenMaker:
    """Builds the parts of token structures in `space`, with the types that the settings name."""

    def __init__(self, hierarchy: Hierarchy, settings: Settings, sources: Sequence[Source]) -> None:
        self.space = Workspace(hierarchy)
        self._sources = sources
        self._hierarchy = hierarchy
        self._settings = settings

    def values(self, strings: Sequence[int]) -> list[int]:
        """What a token has at each path of the settings, given the types of its `_texts`."""
        settings = self._settings
        form, start, end, id_, *tagged = map(self.space.new, strings)
        rest = self._instance(settings.list_type)
        ids = self._node(settings.diff_list_type, {"LIST": self.list_of([id_], rest), "LAST": rest})
        return [form, start, end, ids, self.list_of(tagged[::2]), self.list_of(tagged[1::2])]

    def list_of(self, items: Sequence[int], tail: int | None = None) -> int:
        """A TDL list of these nodes, which ends in `tail` or else is closed."""
        cell = self._instance(self._settings.null_type) if tail is None else tail
        for item in reversed(items):
            cell = self._node(self._settings.cons_type, {"FIRST": item, "REST": cell})
        return cell

    def definition(self, type_: str) -> Location | None:
        """Where a type is defined, found in the text: a compiled grammar keeps no such places."""
        start = re.compile(rf"^[ \t]*+({re.escape(type_)})\s*+:[=<]", re.I | re.M)
        for source in self._sources:
            if found := start.search(source.text):
                return source.locate(found.start(1))
        return None

    def _node(self, type_: str, arcs: dict[str, int]) -> int:
        node = self._instance(type_)
        numbered = [(self._hierarchy.feature(name), value) for name, value in arcs.items()]
        if not self.space.unify(node, self.space.build(TOP, numbered)):
            raise InputError(
                f"the type {type_} cannot hold a token or its strings",
                self.definition(type_),
                f"Let its {' and '.join(arcs)} be more general.",
            )
        return node

    def _instance(self, type_: str) -> int:
        return self.space.instance(self._hierarchy.types.get(type_, TOP))


class TokenMapper:
    """Gives each token of a lattice its feature structure, and runs the token-mapping rules."""

    def __init__(self, grammar: CompiledGrammar, mapping: ChartMapping) -> None:
        self._hierarchy = grammar.hierarchy
        self._blank = mapping.blank_token
        self._type = grammar.settings.token_type
        self._maker = TokenMaker(grammar.hierarchy, grammar.settings, grammar.sources)
        self._engine = Engine(grammar.hierarchy, mapping.token_rules)
        self._paths = [grammar.path(getattr(grammar.settings, name)) for name in _PATH_SETTINGS]
        self._patterns: dict[int, tuple[bytes, list[int]] | None] = {}

    def mapped(self, lattice: Lattice, limits: Limits, deadline: Deadline) -> Lattice:
        """The lattice that the rules leave, in which every token has a graph."""
        given = {
            BoardItem(token.start, token.end, self._graph(token, number)): token
            for number, token in enumerate(lattice.tokens)
        }
        board = Board(given, lattice.last)
        self._engine.run(board, sum(len(token.form) for token in lattice.tokens), limits, deadline)
        numbers = board.numbers()
        last = numbers[board.last]
        if last > limits.words:
            raise exceeded("words", f"token mapping makes {last:,} words, over {limits.words:,}")
        tokens = []
        for item in board.items:
            start, end = numbers[item.start], numbers[item.end]
            if item in given:
                tokens.append(given[item]._replace(start=start, end=end, graph=item.graph))
            else:
                form, characters = self._form_and_characters(item, given)
                tokens.append(Token(start, end, form, characters, graph=item.graph))
        return lattice.rewritten(tokens, last)

    def _graph(self, token: Token, number: int) -> bytes:
        """Tokens with as many tags are alike but for their strings, if the type asks about none."""
        strings = [*map(self._hierarchy.literal, _texts(token, number))]
        if len(strings) not in self._patterns and len(strings) <= _MOST_STAND_INS:
            stand_ins = [*map(self._hierarchy.stand_in, range(len(strings)))]
            self._patterns[len(strings)] = None
            with suppress(StandInError, InputError):
                self._patterns[len(strings)] = self._built(token, stand_ins), stand_ins
        if pattern := self._patterns.get(len(strings)):
            graph, stand_ins = pattern
            return with_strings(
                self._maker.space, graph, dict(zip(stand_ins, strings, strict=True))
            )
        return self._built(token, strings)

    def _built(self, token: Token, strings: list[int]) -> bytes:
        space = self._maker.space
        space.clear()
        root = space.load(self._blank)
        for path, value in zip(self._paths, self._maker.values(strings), strict=True):
            if path and not space.unify(space.follow(root, path), value):
                first, second = map(self._hierarchy.show, space.clash)
                raise InputError(
                    f"the token '{token.form}' does not fit the token type: "
                    f"{first} and {second} do not unify",
                    self._maker.definition(self._type),
                    "Make the token type more general.",
                )
        return space.freeze(root)

    def _form_and_characters(
        self, item: BoardItem, given: dict[BoardItem, Token]
    ) -> tuple[str, tuple[int, int] | None]:
        space, hierarchy = self._maker.space, self._hierarchy
        space.clear()
        form, start, end = [
            hierarchy.names[type_] if hierarchy.is_literal(type_) else None
            for type_ in space.types_at(space.load(item.graph), self._paths[:3])
        ]
        if form is None:
            rule, _ = self._engine.made_by[item]
            raise InputError(
                f"{rule.name} makes a token that has no form",
                rule.place.location,
                "Give its output a string there, or share that of an input.",
            )
        if start and end and _OFFSET.fullmatch(start) and _OFFSET.fullmatch(end):
            return form, (int(start), int(end))
        return form, self._inherited_characters(item, given)

    def _inherited_characters(
        self, item: BoardItem, given: dict[BoardItem, Token]
    ) -> tuple[int, int] | None:
        """The extent of the tokens behind one whose own graph has no offsets."""
        offsets: list[int] = []
        seen, pending = {item}, [item]
        while pending:
            item = pending.pop()
            if item in given:
                offsets += given[item].characters or ()
                continue
            rule, match = self._engine.made_by[item]
            fresh = set(match[: rule.inputs] or match) - seen
            seen |= fresh
            pending += fresh
        return (min(offsets), max(offsets)) if offsets else None

"""A grammar's catalogue in the cache: where each definition starts, so that it can be read again.

Lexical entries are left out, since the cache has their terms anyway.
"""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

from cdlogic.grammar.description import Settings
from cdlogic.grammar.grammar import CompiledGrammar, Entry
from cdlogic.source import Source
from cdlogic.structures.catalogue import Catalogue, Readers
from cdlogic.structures.terms import Definition


class StoredCatalogue(Catalogue):
    """The catalogue of a grammar from the cache. `unpack` makes definitions of stored terms."""

    def __init__(
        self,
        block: memoryview,
        grammar_files: Sequence[Source],
        settings: Settings,
        entries: Mapping[str, list[Entry]],
        unpack: Callable[[Any], Sequence[Definition]],
    ) -> None:
        def reread(places: list[list[int]]) -> list[Definition]:
            from cdlogic.formats.tdl.reread import definition_at

            return [definition_at(grammar_files[file], at, settings) for file, at in places]

        def listing() -> Readers:
            readers: dict[str, dict[str, Callable[[], Sequence[Definition]]]] = defaultdict(dict)
            for status, name, has_terms, data in json.loads(bytes(block)):
                readers[status][name] = partial(unpack if has_terms else reread, data)
            readers["lex-entry"] |= {e.name: e.pieces for each in entries.values() for e in each}
            return dict(readers)

        super().__init__(settings.cons_type, listing)
        self.block = block


def catalogue_block(
    grammar: CompiledGrammar,
    files: Mapping[Source, int],
    pack: Callable[[Sequence[Definition]], Any],
) -> bytes:
    """A definition with a warning may have been mended, so `pack` stores its terms instead."""
    catalogue = grammar.hierarchy.catalogue
    if isinstance(catalogue, StoredCatalogue):
        return bytes(catalogue.block)
    assert grammar.lexicon
    listed = {entry.name for each in grammar.lexicon.entries.values() for entry in each}
    warned = _warned_offsets(grammar)
    rows = []
    for status, readers in catalogue.readers.items():
        for name, read in readers.items():
            if status != "lex-entry" or name not in listed:
                pieces = read()
                has_terms = any(_holds_one(warned.get(p.source), p) for p in pieces)
                data = pack(pieces) if has_terms else [[files[p.source], p.at] for p in pieces]
                rows.append([status, name, has_terms, data])
    return json.dumps(rows, separators=(",", ":")).encode()


def _holds_one(offsets: list[int] | None, piece: Definition) -> bool:
    return offsets is not None and bisect_left(offsets, piece.at) < bisect_left(offsets, piece.end)


def _warned_offsets(grammar: CompiledGrammar) -> dict[Source, list[int]]:
    places = defaultdict(list)
    for warning in grammar.warnings:
        if warning.location:
            places[warning.location.file].append(warning.location)
    offsets = {}
    for source in grammar.sources:
        if source.name in places:
            starts = [0, *accumulate(len(line) + 1 for line in source.text.split("\n"))]
            offsets[source] = sorted(starts[p.line - 1] + p.column - 1 for p in places[source.name])
    return offsets

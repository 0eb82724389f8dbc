"""Brings a cached grammar up to date with edits to its lexical entries.

Nothing else in a compiled grammar depends on an entry but the outline, its context-free
approximation. That stays sound as long as one of its words covers each entry. Whatever would need a
warning is left to a full compile.
"""

from collections import defaultdict
from collections.abc import Iterator

from cdlogic.formats import compiled
from cdlogic.formats.compiled import Data
from cdlogic.formats.file_block import GrammarBlock
from cdlogic.formats.stored_entries import EntryRow, all_rows, pack_rows
from cdlogic.formats.tdl.stretch import read_stretch
from cdlogic.grammar import entries, meanings
from cdlogic.grammar.outline.sketch import Sketch
from cdlogic.source import Source, small_letters
from cdlogic.structures.structure import has_model
from cdlogic.structures.terms import Definition
from cdlogic.structures.workspace import Workspace

_MOST_NEW_ENTRIES = 2000  # beyond these, a new outline is worth its time


class DoubtError(ValueError):
    """Only a full compile can tell what the grammar is now."""


def revise(
    index: Data, block: GrammarBlock, sources: list[Source], changed: set[int], nesting: int
) -> bytes:
    """Updates a cached grammar's index in place and gives its new block, or raises `DoubtError`.

    `changed` has the numbers of the edited files of entries.
    """
    revision = _Revision(index, block, sources, nesting)
    for file in sorted(changed):
        revision.read(file)
    return revision.finish()


class _Revision:
    """One update of a cached grammar: `read` each edited file, then `finish`."""

    def __init__(
        self, index: Data, block: GrammarBlock, sources: list[Source], nesting: int
    ) -> None:
        self._index = index
        self._sources = sources
        self._nesting = nesting
        self._grammar = compiled.loads(index, block, sources)
        self._space = Workspace(self._grammar.hierarchy)
        self._texts = {file: block[start:end] for file, start, end in index["entry files"]}
        self._block = bytearray(block[: index["entry files"][0][1]])
        self._rows = all_rows(index["lexicon"]["entries"], block)
        self._fresh: list[Definition] = []
        self._reordered: set[str] = set()  # the first words whose entries must be sorted again

    def read(self, file: int) -> None:
        """Moves the rows of the entries whose text is as it was, and drops the others."""
        source = self._sources[file]
        if any(w.location and w.location.file == source.name for w in self._grammar.warnings):
            raise DoubtError("its warnings may move or go")
        old, new = Source(source.name, bytes(self._texts[file])).text, source.text
        ends = {row.end for row in self._rows if row.file == file}
        stretch = read_stretch(old, ends, source, self._grammar.settings, self._nesting)
        if stretch is None:
            raise DoubtError("it holds more than entries now")
        moved = len(new) - len(old)
        rows = []
        by_text = defaultdict(list)
        for row in self._rows:
            if row.file != file or row.end <= stretch.start:
                rows.append(row)
            elif row.at >= stretch.end:
                rows.append(EntryRow(*row[:5], row.at + moved, row.end + moved, row.meanings))
            else:
                by_text[old[row.at : row.end]].append(row)
        for definition in stretch.definitions:
            same = by_text.pop(new[definition.at : definition.end], [])
            rows += [row._replace(at=definition.at, end=definition.end) for row in same]
            self._reordered.update(map(_first_word, same))
            if not same:
                self._fresh.append(definition)
        self._rows = rows

    def finish(self) -> bytes:
        names = [definition.name for definition in self._fresh]
        if len(names) > _MOST_NEW_ENTRIES:
            raise DoubtError("much of the lexicon is new")
        if len(set(names) - {row.name for row in self._rows}) < len(names):
            raise DoubtError("an entry is defined twice")
        for definition in self._fresh:
            self._rows += self._compiled(definition)
        self._index["hierarchy"] = self._grammar.hierarchy.to_data()
        self._index["entry files"] = [
            [file, *self._append(self._sources[file].data)] for file in self._texts
        ]
        self._index["lexicon"]["entries"] = pack_rows(self._by_word(), self._append)
        return bytes(self._block)

    def _compiled(self, definition: Definition) -> Iterator[EntryRow]:
        grammar, space = self._grammar, self._space
        hierarchy, settings = grammar.hierarchy, grammar.settings
        assert grammar.lexicon
        template = grammar.lexicon.builder.template([definition])
        if not has_model(hierarchy, template):
            raise DoubtError("an entry has no model")
        stems = entries.stems(space, hierarchy, template, settings.orth_path)
        if () in stems or not entries.takes_tokens(space, hierarchy, template, settings):
            raise DoubtError("an entry cannot be looked up")
        if not all(map(self._is_covered, grammar.outline.sketcher.words(template))):
            raise DoubtError("the outline has no such word")
        file = self._sources.index(definition.source)
        span = self._append(compiled.pieces_block([definition], {definition.source: file}))
        keys = meanings.keys_of(space, hierarchy, template, settings)
        for stem in stems:
            row = EntryRow(definition.name, stem, *span, file, definition.at, definition.end, keys)
            self._reordered.add(_first_word(row))
            yield row

    def _is_covered(self, sketch: Sketch) -> bool:
        is_below = self._grammar.hierarchy.is_below
        return any(all(map(is_below, sketch, word)) for word in self._grammar.outline.words)

    def _by_word(self) -> dict[str, list[EntryRow]]:
        """Each word's entries in the order of their definitions, which is that of its readings."""
        by_word = defaultdict(list)
        for row in self._rows:
            by_word[_first_word(row)].append(row)
        ranks = {file: rank for rank, file in enumerate(self._texts)}
        for word in self._reordered:
            if any(row.file not in ranks for row in by_word[word]):
                raise DoubtError("the order of the files is not known")
            by_word[word].sort(key=lambda row: (ranks[row.file], row.at))
        return dict(by_word)

    def _append(self, data: bytes) -> tuple[int, int]:
        self._block += data
        return len(self._block) - len(data), len(self._block)


def _first_word(row: EntryRow) -> str:
    return small_letters(row.stem[0])

"""A treebank's items as training needs them, and the folder that keeps them through a kill."""

import hashlib
import json
import struct
import sys
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cdlogic.api.grammar import Grammar
from cdlogic.api.guard import within_python_limits
from cdlogic.errors import InputError, LimitError
from cdlogic.forest.derivations import Chosen, with_derivation
from cdlogic.forest.edges import Edge, count
from cdlogic.forest.placed import with_steps
from cdlogic.forest.ranking.labels import ModelFeature, NodeLabels
from cdlogic.forest.ranking.local import LocalTreeMaker, LocalTrees
from cdlogic.forest.ranking.merging import merged
from cdlogic.forest.ranking.ranking import uniform_goal
from cdlogic.forest.reading import reading
from cdlogic.formats import saving
from cdlogic.limits import Deadline
from cdlogic.version import VERSION

_HEADER = struct.Struct("<IQ")
_MARK = "cdlogic-training"
_SUFFIX = ".kept"

Annotated = tuple[str, tuple[tuple[tuple[str, tuple[int, ...]], ...], ...]]
"""A sentence, and the derivations that its annotator chose: the fields of each `Chosen` node."""


class Example(NamedTuple):
    """One item, parsed: the local trees of all its readings, and those of the chosen ones.

    `features` are those of the chosen. An item with a `fault` has neither.
    """

    forests: Sequence[LocalTrees] = ()
    features: Sequence[ModelFeature] = ()
    fault: str = ""
    is_past_limit: bool = False


def example_of(grammar: Grammar, item: Annotated) -> Example:
    """Parse an item. This is what a worker does."""
    try:
        with grammar._lock, within_python_limits():
            trees = [[Chosen(name, list(below)) for name, below in tree] for tree in item[1]]
            return _parsed(grammar, item[0], trees)
    except LimitError as error:
        return Example(fault=error.message, is_past_limit=True)


def _parsed(grammar: Grammar, sentence: str, trees: Sequence[Sequence[Chosen]]) -> Example:
    limits, deadline = grammar.limits, Deadline(grammar.limits.seconds)
    packed = grammar.parse(sentence)._packed
    if not packed.count:
        return Example(fault="it has no reading")
    chosen = [part for tree in trees if (part := with_derivation(packed, tree, deadline)).count]
    if not chosen:
        return Example(fault="its tree is not among the readings")
    labels = packed.grammar.cached(NodeLabels)
    gold = with_steps(packed.goal, [step for part in chosen for step in part.goal.steps])
    count([gold], deadline)

    def local_trees(goal: Edge) -> LocalTrees:
        uniform = uniform_goal(goal, labels, limits, deadline)
        return merged(LocalTreeMaker(labels, by_rule=False).of_forest(uniform, deadline))

    features = {each for part in chosen for each in labels.features(reading(part, 0))}
    return Example([local_trees(packed.goal), local_trees(gold)], sorted(features))


class WorkFolder:
    """What a training has done so far, each piece in a file that is whole or absent.

    A file is named by a hash of all that it depends on, and one that is damaged counts as absent.
    """

    def __init__(self, path: Path, grammar: Grammar) -> None:
        self._path = path
        self._limits = repr(grammar.limits)
        contents = [hashlib.sha256(each.data).hexdigest() for each in grammar._compiled.sources]
        self._grammar = self.key(VERSION, sys.byteorder, contents)
        try:
            path.mkdir(exist_ok=True)
            saving.remove_abandoned_drafts(path)
            if not (path / _MARK).exists() and any(path.iterdir()):
                hint = "Name a new folder with --work."
                raise InputError(f"{path} holds something else than a training", hint=hint)
            (path / _MARK).touch()
        except (OSError, ValueError) as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: Exception) -> InputError:
        reason = getattr(error, "strerror", None) or error
        return InputError(f"cannot write {self._path}: {reason}", hint="Name another with --work.")

    @staticmethod
    def key(*parts: object) -> str:
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]

    def example(self, item: Annotated) -> Example | None:
        """The item as it was parsed, unless it went past limits that are now different."""
        found = self.read(self.key(self._grammar, item))
        if found is None:
            return None
        (labels, features, fault, limits), blocks = found
        if limits not in (None, self._limits):
            return None
        forests = [LocalTrees(each, *blocks[4 * n : 4 * n + 4]) for n, each in enumerate(labels)]
        features = [(tuple(map(sys.intern, line)), *map(sys.intern, d)) for line, *d in features]
        return Example(forests, features, fault, limits is not None)

    def keep_example(self, item: Annotated, example: Example) -> None:
        labels = [forest.labels for forest in example.forests]
        index = (
            labels,
            example.features,
            example.fault,
            self._limits if example.is_past_limit else None,
        )
        blocks = [block for forest in example.forests for block in forest[1:]]
        self.write(self.key(self._grammar, item), index, blocks)

    def read(self, key: str) -> tuple[Any, list[bytes]] | None:
        """What `write` was given under this key, or None."""
        try:
            data = (self._path / f"{key}{_SUFFIX}").read_bytes()
            checksum, length = _HEADER.unpack_from(data)
            if zlib.crc32(memoryview(data)[_HEADER.size :]) != checksum:
                return None
            at = _HEADER.size + length
            index, sizes = json.loads(data[_HEADER.size : at])
        except (OSError, ValueError, struct.error):
            return None
        return index, [data[at : (at := at + size)] for size in sizes]

    def write(self, key: str, index: object, blocks: Sequence[bytes]) -> None:
        """Keep some JSON data and some blocks of bytes."""
        text = json.dumps([index, list(map(len, blocks))]).encode()
        body = b"".join([text, *blocks])
        header = _HEADER.pack(zlib.crc32(body), len(text))
        try:
            saving.replace(self._path / f"{key}{_SUFFIX}", [header, body])
        except OSError as error:
            raise self._unwritable(error) from None

    def remove(self) -> None:
        """Delete the files that trainings wrote, and the folder if that empties it."""
        with suppress(OSError):
            for file in [*self._path.glob(f"*{_SUFFIX}"), self._path / _MARK]:
                file.unlink()
            self._path.rmdir()

"""Which model ranks a grammar's readings. It is read only when something is ranked."""

from __future__ import annotations

import math
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from cdlogic.errors import InputError
from cdlogic.grammar.grammar import CompiledGrammar

if TYPE_CHECKING:
    from cdlogic.forest.ranking.ranking import Scorer
    from cdlogic.forest.ranking.table import FeatureTable

ModelArgument = str | os.PathLike[str] | bool


class GrammarModel:
    """The model of one loaded grammar: a .mem file, the probabilities of a .pcfg, or none.

    Attributes:
        wanted: A file, True for the grammar's own, or False; in a worker, what `portable` gave.
        use_cache: Whether a file's table is kept in the cache.
    """

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.wanted: Path | bytes | InputError | bool = True
        self.use_cache = True
        self._grammar = grammar
        self._scorer: Scorer | None = None

    def choose(self, model: ModelArgument, use_cache: bool) -> None:
        """Take the `model` argument of `load`. A file that is not there is an `InputError`."""
        if not isinstance(model, str | os.PathLike | bool):
            hint = "Give the name of a .mem file, or False for no ranking."
            raise InputError(f"expected a model, but got {type(model).__name__}", hint=hint)
        if not isinstance(model, bool) and (not os.path.exists(model) or os.path.isdir(model)):  # noqa: PTH110, PTH112 - Path's raise on an overlong name
            raise InputError(f"there is no file {model}", hint="Give a model's .mem file.")
        self.wanted = model if isinstance(model, bool) else Path(model).absolute()
        self.use_cache = use_cache

    def scorer(self) -> Scorer | None:
        """The model, ready to score, or None. Raises `InputError` if its file has a mistake."""
        if self._scorer is None and (table := self._table()):
            from cdlogic.forest.ranking.ranking import Scorer

            self._scorer = Scorer(self._grammar, table)
        return self._scorer

    def portable(self) -> bytes | InputError | bool:
        """The model for a worker that lacks our files. A mistake matters only if that ranks."""
        try:
            scorer = self.scorer()
        except InputError as error:
            return error
        return bytes(scorer.table.data) if scorer else False

    def _table(self) -> FeatureTable | None:
        settings = self._grammar.settings
        if isinstance(self.wanted, InputError):
            raise self.wanted
        if self.wanted is True and not settings.probabilities:
            self.wanted = self._configured()
        if self.wanted is False:
            return None
        from cdlogic.forest.ranking.labels import quoted
        from cdlogic.forest.ranking.table import FeatureTable, packed_table
        from cdlogic.formats import mem

        if self.wanted is not True:
            given = self.wanted
            return (
                mem.load(given, self.use_cache) if isinstance(given, Path) else FeatureTable(given)
            )
        weights = {
            ((quoted(name),), "", ""): math.log(probability) if probability else -math.inf
            for name, probability in settings.probabilities
        }
        return FeatureTable(packed_table(dict(weights.items()), by_rule=True))

    def _configured(self) -> Path | bool:
        """The file that the config names. As in ACE, one that is missing is only a warning."""
        if not self._grammar.settings.model_place:
            return False
        path, config, at = self._grammar.settings.model_place
        if os.path.isfile(path):  # noqa: PTH113
            return Path(path)
        source = next(each for each in self._grammar.sources if each.name == config)
        message = f"there is no model {path}, so readings are not ranked"
        hint = "Give another with --model, or make one with cdlogic train."
        warnings.warn(source.warning(at, message, hint), stacklevel=1)
        return False

"""The forms of a multi-word unit: each way through each path, spelt with its units' forms."""

from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

from cdlogic.errors import InputError, Warn
from cdlogic.words.inflection.agreement import Agreement, UnitFeatures, Way
from cdlogic.words.inflection.equations import CompoundPath, CompoundPaths, UnitSlot
from cdlogic.words.inflection.graph import GraphFinder
from cdlogic.words.inflection.lemma import Annotation, Lemma, escaped
from cdlogic.words.inflection.morphology import FeatureValues, Morphology
from cdlogic.words.inflection.simple import SimpleParadigms, parts

_MOST_FORMS = 100_000


class _FormTable(NamedTuple):
    """The paradigm of one unit: the features that it can have, and the spellings of each."""

    features: UnitFeatures
    spellings: dict[FeatureValues, list[str]]


class CompoundParadigms:
    """Inflects multi-word units. A path is solved once for all units that inflect alike."""

    def __init__(
        self, find: GraphFinder, morphology: Morphology, simple: SimpleParadigms, warn: Warn
    ) -> None:
        self._paths = CompoundPaths(find, morphology)
        self._morphology = morphology
        self._simple = simple
        self._warn = warn
        self._features = lru_cache(maxsize=None)(morphology.features)
        self._table = lru_cache(maxsize=4096)(self._inflected)
        self._ways: dict[tuple[str, int, tuple[UnitFeatures, ...]], list[Way]] = {}

    def forms(self, lemma: Lemma) -> list[tuple[str, str]]:
        """A lemma's spellings with their codes. The same letters in another order count once."""
        found: dict[tuple[str, frozenset[str]], tuple[str, str]] = {}
        allowed = _MOST_FORMS
        for number, path in enumerate(self._paths.of(lemma.graph)):
            tables = self._tables(path, lemma)
            for wanted, code in self._solved(lemma.graph, number, path, tables):
                features = iter(wanted)
                pieces = [
                    [escaped(part)]
                    if isinstance(part, str)
                    else tables[part.unit].spellings[next(features)]
                    if part.equations
                    else [lemma.units[part.unit].written]
                    for part in path.parts
                ]
                allowed -= prod(map(len, pieces))
                if allowed < 0:
                    raise InputError(
                        f"'{lemma.text}' has more than {_MOST_FORMS:,} forms",
                        hint=f"Tie more of the variables of {lemma.graph} together.",
                    )
                for form in map("".join, product(*pieces)):
                    found.setdefault((form, frozenset(code)), (form, code))
        return list(found.values())

    def gap(self, lemma: Lemma) -> InputError | None:
        """Why some forms may be missing, once `forms` has been asked for."""
        units = (unit.annotation.graph for unit in lemma.units if unit.annotation)
        gaps = [self._paths.gaps.get(lemma.graph), *map(self._simple.gaps.get, units)]
        return next(filter(None, gaps), None)

    def _solved(
        self, graph: str, number: int, path: CompoundPath, tables: dict[int, _FormTable]
    ) -> list[Way]:
        key = graph, number, tuple(table.features for table in tables.values())
        if key not in self._ways:
            units = {unit: table.features for unit, table in tables.items()}
            ways = Agreement(path, units, self._morphology, self._warn).ways(_MOST_FORMS)
            self._ways[key] = list(ways)
        return self._ways[key]

    def _tables(self, path: CompoundPath, lemma: Lemma) -> dict[int, _FormTable]:
        tables = {}
        for slot in path.parts:
            if not isinstance(slot, UnitSlot):
                continue
            if slot.unit >= len(lemma.units):
                raise InputError(
                    f"{lemma.graph} asks for unit {slot.unit + 1}, "
                    f"but '{lemma.text}' has {len(lemma.units)}",
                    slot.location,
                    "A unit is a run of letters or one other character, such as a space.",
                )
            if slot.equations:
                written, annotation = lemma.units[slot.unit]
                if annotation is None:
                    raise InputError(
                        f"{lemma.graph} inflects unit {slot.unit + 1}, '{written}', "
                        "which has no annotation",
                        slot.location,
                        "Give its lemma, graph and features, as in vive(vif.A48:fs).",
                    )
                tables[slot.unit] = self._table(annotation)
        return tables

    def _inflected(self, unit: Annotation) -> _FormTable:
        cited = self._features(unit.code)
        if cited is None:
            unknown = next(each for each in unit.code if each not in self._morphology.meanings)
            raise InputError(
                f"unknown feature letter '{unknown}' in the annotation of '{unit.lemma}'",
                hint="Declare it in Equivalences.txt, or on a `category` line.",
            )
        spellings: dict[FeatureValues, list[str]] = {}
        for form, _, output in self._simple.forms(unit.lemma, unit.graph):
            for features in map(self._features, parts(output, ":") or [""]):
                if features is not None and escaped(form) not in spellings.get(features, ()):
                    spellings.setdefault(features, []).append(escaped(form))
        return _FormTable(UnitFeatures(cited, frozenset(spellings)), spellings)

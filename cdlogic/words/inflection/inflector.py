"""From a lemma to its forms, by whichever kind of graph it names."""

from collections.abc import Callable
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING

from cdlogic.errors import InputError, Location, Warn
from cdlogic.words.inflection.graph import Graph, GraphFinder
from cdlogic.words.inflection.lemma import Lemma, escaped
from cdlogic.words.inflection.morphology import Morphology
from cdlogic.words.inflection.simple import InflectedForm, SimpleParadigms, parts

if TYPE_CHECKING:
    from cdlogic.words.inflection.compound import CompoundParadigms


class Inflector:
    """Gives the forms of lemmas, from the graphs that `find` supplies by name.

    The morphology is asked for only when a multi-word unit needs it.
    """

    def __init__(
        self,
        find: GraphFinder,
        morphology: Callable[[], Morphology],
        warn: Warn,
    ) -> None:
        self._find = find
        self._morphology = morphology
        self._warn = warn
        self._simple = SimpleParadigms(self._find_simple)
        self._semitic = SimpleParadigms(self._find_simple, semitic=True)

    def inflect(
        self, lemma: Lemma, report: Callable[[InputError], object]
    ) -> tuple[bool, list[InflectedForm]]:
        """Whether the lemma is a multi-word unit, and its forms, with DELA's escapes.

        A missing subgraph goes to `report`, and the other paths give their forms, as in Unitex.
        """
        try:
            is_compound = self._is_compound(lemma)
            forms = self._compound_forms(lemma) if is_compound else self._simple_forms(lemma)
        except InputError as error:
            raise _at_lemma(error, lemma) from None
        gap = (
            self._compounds.gap(lemma) if is_compound else self._words(lemma).gaps.get(lemma.graph)
        )
        if gap:
            report(_at_lemma(gap, lemma))
        kept = forms if lemma.filter is None else _filtered(forms, lemma.filter, lemma.filter_keeps)
        if not kept and not gap:
            if forms:
                hint = "Its filter removes every form. A filter lists whole codes, as in [:ms:mp]."
            elif is_compound:
                hint = f"No path of {lemma.graph} finds the forms that it asks of the units."
            else:
                hint = f"No path of {lemma.graph} fits the lemma and reaches the last box."
            raise InputError(f"'{lemma.text}' yields no form", lemma.location, hint)
        return is_compound, kept

    def _is_compound(self, lemma: Lemma) -> bool:
        is_compound = self._find(lemma.graph, None).is_compound
        if any(unit.annotation for unit in lemma.units):
            if is_compound is False:
                raise InputError(
                    f"{lemma.graph} is a graph for simple words, but the entry has annotations",
                    hint="Name a multi-word graph, or remove them.",
                )
            return True
        if is_compound is None:
            return len(lemma.units) > 1
        return is_compound

    def _words(self, lemma: Lemma) -> SimpleParadigms:
        return self._semitic if lemma.semitic else self._simple

    def _simple_forms(self, lemma: Lemma) -> list[InflectedForm]:
        forms = self._words(lemma).forms(lemma.text, lemma.graph)
        spellings = "".join(map(itemgetter(0), forms))
        if not any(special in spellings for special in ",\\/="):
            return forms
        equals = "\\=" if "\\=" in lemma.written else "="
        return [(escaped(form).replace("=", equals), codes, each) for form, codes, each in forms]

    def _compound_forms(self, lemma: Lemma) -> list[InflectedForm]:
        forms = self._compounds.forms(lemma)
        return [(form, "", code) for form, code in forms if form.strip()]

    def _find_simple(self, name: str, named_at: Location | None) -> Graph:
        graph = self._find(name, named_at)
        if graph.is_compound:
            message = f"{name} is a multi-word graph, but is used for a simple word"
            raise InputError(message, named_at, "Name the graph of the word itself.")
        return graph

    @cached_property
    def _compounds(self) -> "CompoundParadigms":
        from cdlogic.words.inflection.compound import CompoundParadigms

        return CompoundParadigms(self._find, self._morphology(), self._simple, self._warn)


def _at_lemma(error: InputError, lemma: Lemma) -> InputError:
    """The place in the graph moves into the hint."""
    where = f"See {error.location.file}:{error.location.line}. " if error.location else ""
    return InputError(error.message, lemma.location, where + error.hint)


def _filtered(
    forms: list[InflectedForm], listed: frozenset[str], keeps: bool
) -> list[InflectedForm]:
    kept: list[InflectedForm] = []
    for form, codes, output in forms:
        inflections = parts(output, ":")
        left = ":".join(each for each in inflections if (each in listed) == keeps)
        if left or not (inflections or keeps):
            kept.append((form, codes, left))
    return kept

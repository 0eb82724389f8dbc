"""Generates from the readings of a suite's item, and holds the sentences against the suite."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice

import attrs

from cdlogic.analysis.items import Outcome, RoundTrip, SuiteItem
from cdlogic.errors import CdlogicError, LimitError
from cdlogic.formats.mrs import simple
from cdlogic.generation.generator import Generator
from cdlogic.limits import Deadline
from cdlogic.source import normalize
from cdlogic.suites.handles import TestedForest, TestedGrammar

_MOST_READINGS = 20
_MOST_SENTENCES = 5000
_MOST_NEAREST = _MOST_CAUSES = 3
_BESIDE_A_MARK = re.compile(r"(?<=[-'’.,;:!?=]) | (?=[-'’.,;:!?=])")


@attrs.frozen
class RoundTripper:
    """Takes items from text to MRS and back. `starred` has the suite's bad sentences by wording."""

    starred: Mapping[str, str]

    @classmethod
    def of(cls, grammar: TestedGrammar, items: Sequence[SuiteItem]) -> "RoundTripper":
        """That of a suite. Raises `InputError` if the grammar cannot generate.

        A sentence is not starred if the suite also has it as good, with some other meaning.
        """
        with grammar._compiled.lock:
            grammar._compiled.cached(Generator)
        good, starred = set(), {}
        for item in items if any(each.well_formed is False for each in items) else ():
            try:
                wording = _wording(grammar, item.input)
            except CdlogicError:  # which parsing it will report
                continue
            if item.well_formed is False:
                starred[wording] = item.input
            elif item.well_formed:
                good.add(wording)
        return cls({wording: text for wording, text in starred.items() if wording not in good})

    def checked(
        self, grammar: TestedGrammar, forest: TestedForest, outcome: Outcome, takes_notes: bool
    ) -> Outcome:
        """The outcome of an item that has readings, with its `round_trip`."""
        target = _wording(grammar, outcome.input).replace(" ", "")
        deadline, error = Deadline(grammar.limits.seconds), None
        found: dict[str, str] = {}
        meanings: set[str] = set()
        is_back = False
        try:
            for sentence in _sentences(grammar, forest, meanings, deadline):
                deadline.check()
                if sentence not in found:
                    found[sentence] = _wording(grammar, sentence)
                    if len(found) > _MOST_SENTENCES:
                        found.popitem()
                        is_complete = False
                        is_back = _is_generated(grammar, forest, target, deadline)
                        break
            else:
                is_complete = forest.count <= _MOST_READINGS
        except CdlogicError as raised:
            is_complete, error = False, raised.with_traceback(None)
        is_back = is_back or any(each.replace(" ", "") == target for each in found.values())
        trip = RoundTrip(
            returned=is_back or (False if is_complete else None),
            starred=tuple(dict.fromkeys(filter(None, map(self.starred.get, found.values())))),
            nearest=() if is_back else _nearest(target, found),
            meanings=len(meanings),
            sentences=len(found),
            complete=is_complete,
        )
        ok = outcome.ok and not (error or trip.starred or trip.returned is False)
        if takes_notes and not (ok or found or error):
            outcome = attrs.evolve(outcome, notes=outcome.notes + _causes(grammar, forest))
        return attrs.evolve(outcome, ok=ok, round_trip=trip, error=outcome.error or error)


def _is_generated(
    grammar: TestedGrammar, forest: TestedForest, target: str, deadline: Deadline
) -> bool:
    """Looks for the item among sentences too many to list. A limit here fails nothing."""
    with suppress(LimitError):
        alike = _sentences(grammar, forest, set(), deadline, target)
        return any(_wording(grammar, each).replace(" ", "") == target for each in alike)
    return False


def _causes(grammar: TestedGrammar, forest: TestedForest) -> tuple[str, ...]:
    """Why the best reading generates nothing."""
    causes = grammar.generate(next(forest.ranked()).mrs).why()
    return tuple([cause.message for cause in islice(causes, _MOST_CAUSES)])


def _sentences(
    grammar: TestedGrammar,
    forest: TestedForest,
    meanings: set[str],
    deadline: Deadline,
    within: str | None = None,
) -> Iterator[str]:
    """Those of the best readings. The MRSs that have been tried are added to `meanings`."""
    for tree in islice(forest.ranked(), _MOST_READINGS):
        deadline.check()
        mrs = tree.mrs
        if (text := simple.dumps(mrs)) not in meanings:
            meanings.add(text)
            yield from grammar.generate(mrs)._sentences(within)


def _wording(grammar: TestedGrammar, sentence: str) -> str:
    """A sentence's tokens, with no case, and with spaces only where they part two words."""
    text = " ".join([token.form for token in grammar.tokenize(sentence).tokens])
    return _BESIDE_A_MARK.sub("", normalize(text.replace("_", " ").casefold()))


def _nearest(target: str, found: Mapping[str, str]) -> tuple[str, ...]:
    by_letters = {wording.replace(" ", ""): text for text, wording in found.items()}
    return tuple(
        map(by_letters.__getitem__, get_close_matches(target, by_letters, _MOST_NEAREST, 0))
    )

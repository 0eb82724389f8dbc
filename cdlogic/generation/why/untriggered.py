"""Finds the empty words that an input needs, but that no trigger rule lets in."""

from contextlib import suppress

import attrs

from cdlogic.analysis.why.causes import Cause
from cdlogic.errors import LimitError, LoopError
from cdlogic.generation.chart import Seed, Sign
from cdlogic.generation.meaning import Meaning
from cdlogic.generation.why.bench import Bench, whole_signs
from cdlogic.grammar.grammar import Entry
from cdlogic.grammar.meanings import EMPTY
from cdlogic.limits import Limits

_MOST_EDGES = 20_000
_MOST_NAMED = 4


class Untriggered:
    """Tries one input again with such words let in: all at once to find suspects, then each."""

    def __init__(self, bench: Bench, meaning: Meaning, seeds: list[Seed]) -> None:
        self._bench, self._meaning, self._seeds = bench, meaning, seeds
        fired = bench.triggers.fired(meaning, bench.deadline)
        self._left_out: dict[Seed, Entry] = {
            seed: entry
            for entry in bench.resources.by_meaning.get(EMPTY, ())
            if fired.get(entry.name) != []
            for bearer in bench.index.senses(entry)
            if bearer.key == EMPTY and (seed := bench.seedbed.unconstrained(bearer))
        }

    def causes(self, limits: Limits) -> list[Cause]:
        """The words, if some give a sentence. It gives up silently when the limits are passed."""
        limits = attrs.evolve(
            limits, edges=min(limits.edges, _MOST_EDGES), seconds=limits.seconds / 4
        )
        self._bench.allow(limits)
        suspects = list(self._left_out)
        with suppress(LimitError):
            suspects = self._used(self._tops(suspects)) if suspects else []
        self._bench.allow(limits)
        enough: list[Seed] = []
        with suppress(LimitError):
            for seed in suspects:
                enough += [seed] if len(enough) < _MOST_NAMED and self._suffice([seed]) else []
            if not enough and suspects[1:] and self._suffice(suspects):
                for seed in suspects.copy():
                    fewer = [each for each in suspects if each is not seed]
                    suspects = fewer if self._suffice(fewer) else suspects
                return [self._cause(suspects, "and")]
        return [self._cause(enough, "or")] if enough else []

    def _tops(self, words: list[Seed]) -> list[Sign]:
        chart = self._bench.chart(self._meaning, [*self._seeds, *words])
        return self._bench.rooted(whole_signs(chart, self._meaning))

    def _used(self, tops: list[Sign]) -> list[Seed]:
        below: list[Seed | Sign] = list(tops)
        seen = set(below)
        for each in below:
            for step in each.steps if isinstance(each, Sign) else ():
                parts = [part for part in step if part and part not in seen]
                seen.update(parts)
                below += parts
        return [seed for seed in self._left_out if seed in seen]

    def _suffice(self, words: list[Seed]) -> bool:
        self._bench.deadline.check()
        try:
            return bool(self._bench.endings(self._tops(words), self._meaning))
        except LoopError:
            return False

    def _cause(self, words: list[Seed], joiner: str) -> Cause:
        ruled = {rule.trigger for rule in self._bench.resources.triggers.rules}
        texts = []
        for entry in dict.fromkeys(self._left_out[seed] for seed in words):
            place = entry.place.location
            state = "whose trigger rules do not match" if entry.name in ruled else "with no trigger"
            spelling = " ".join(entry.stem)
            texts.append(f"'{spelling}' ({entry.name}, {place.file}:{place.line}), {state}")
        needed = "an empty word that" if joiner == "or" else "empty words that"
        listed = f"; {joiner} ".join(texts)
        return Cause("trigger", f"a sentence needs {needed} no trigger rule lets in: {listed}")

"""Decides where to try the patterns, and proposes a question wherever a set of them fits."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice

from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.phrasing.agreement import Forms
from cdlogic.analysis.questions.phrasing.fitting import Fit, Fitter, Focus
from cdlogic.analysis.questions.phrasing.language import Patterns, PatternSet
from cdlogic.analysis.questions.phrasing.phrases import Lexemes
from cdlogic.analysis.questions.phrasing.sites import (
    CATEGORY,
    FEATURE,
    JOINT,
    Joint,
    Site,
    Sites,
    WordValue,
)
from cdlogic.analysis.questions.question import Claim, Item, Proposal, QuestionKind, Readings
from cdlogic.grammar.grammar import CompiledGrammar

_MOST_JOINTS = 3  # that one question settles
# An answer that reaches over an open joint makes the forest larger, so in a large one none does.
_MOST_PASSED, _LARGE = 2, 400
_MOST_WORDS = 5
_MOST_CATEGORY_ITEMS = 7
_MOST_OF_A_KIND = 8


class PatternPhraser:
    """The `Phraser` that a file of patterns makes for one grammar."""

    def __init__(self, grammar: CompiledGrammar, patterns: Patterns) -> None:
        self._patterns = patterns
        self._lexemes = Lexemes(grammar, patterns)
        self._forms = Forms(grammar, patterns)
        self.is_plain = patterns.is_plain
        self.messages = Messages(patterns.wording, patterns.rewritten)

    @property
    def paths(self) -> Sequence[str]:
        return self._patterns.paths

    def propose(self, readings: Readings) -> Iterator[Proposal]:
        """A question for each place where a set fits: on structure, categories, then senses."""
        if not self._patterns.sets:
            return
        fitter = Fitter(readings, self._patterns, self._lexemes, self._forms)
        search = _Search(fitter, self._patterns.sets, readings)
        first = list(self._around_compounds(readings, fitter.sites))
        yield from map(_proposal, first or search.fits())
        if first:
            yield from (_proposal(fit)._replace(waits=True) for fit in search.of_compounds())

    def _around_compounds(self, readings: Readings, sites: Sites) -> Iterator[Fit]:
        """The questions that the sentence has word by word, where each compound has a place too.

        An attachment may break a compound up, and then nobody need be asked about it.
        """
        claims = [Claim((fact,)) for entries in sites.compounds.values() for fact in entries]
        if not claims or (apart := readings.meeting(claims, wanted=False)).count < 2:
            return
        fitter = Fitter(apart, self._patterns, self._lexemes, self._forms, sites)
        for fit in _Search(fitter, self._patterns.sets, apart).fits():
            if fit.found.kind != QuestionKind.WORD_SENSE and _shares_out(readings, fit.items):
                yield fit


def _proposal(fit: Fit) -> Proposal:
    return Proposal(fit.found.kind, fit.items, fit.cells[0][0].prompt, is_fine=fit.found.is_fine)


def _shares_out(readings: Readings, items: Sequence[Item]) -> bool:
    """Whether every reading has exactly one of the items' texts."""
    counts = readings.counts([item.claim for item in items])
    return all(
        len({item.text for n, item in enumerate(items) if met >> n & 1}) == 1
        for met, count in counts.items()
        if count
    )


class _Search:
    """Goes through the open sites of some readings, and tries the sets that suit each."""

    def __init__(self, fitter: Fitter, sets: Sequence[PatternSet], readings: Readings) -> None:
        self._fitter = fitter
        self._last = readings.packed.lattice.last
        self._most_passed = _MOST_PASSED if len(readings.edges) < _LARGE else 0
        self._open = fitter.sites.open
        self._of_categories = [each for each in sets if each.kind == QuestionKind.CATEGORY]
        self._of_senses = [each for each in sets if each.kind == QuestionKind.WORD_SENSE]
        self._of_structure = [
            s for s in sets if s.kind not in (QuestionKind.CATEGORY, QuestionKind.WORD_SENSE)
        ]
        # The words of open category, each with the vertices where it may end.
        self._words = {
            site.vertex: {each.end for each in values if isinstance(each, WordValue)}
            for site, values in self._open.items()
            if site.kind == CATEGORY
        }
        self._compounds = fitter.sites.compounds
        self._reach = dict(self._attachments())
        self._valued = sorted(
            {site.vertex for site in self._open if site.kind == FEATURE} - self._words.keys()
        )

    def _attachments(self) -> Iterator[tuple[int, int]]:
        """The open joints, each with the start of the furthest phrase that it may be in.

        One that is open only because a word beside it is goes with that word's question.
        """
        beside = set(self._words).union(*self._words.values())
        for site, values in self._open.items():
            starts = {each.start for each in values if isinstance(each, Joint)}
            if len(starts) > 1 or (starts and site.vertex not in beside):
                yield site.vertex, min(starts)

    def fits(self) -> Iterator[Fit]:
        structural = list(islice(self._structure(), _MOST_OF_A_KIND))
        yield from structural
        answered = {site.vertex for fit in structural for site in _categories_settled(fit)}
        yield from islice(self._categories(answered), _MOST_OF_A_KIND)
        yield from self.of_compounds(answered)
        senses = (self._fitter.fit(Focus(v, (), self._last), self._of_senses) for v in self._valued)
        yield from islice(filter(None, senses), _MOST_OF_A_KIND)

    def of_compounds(self, answered: Container[int] = ()) -> Iterator[Fit]:
        """A question for each place where a compound may start."""
        starts = sorted({start for start, _ in self._compounds if start not in answered})
        focuses = (Focus(v, (Site(CATEGORY, v),), self._last, (v,)) for v in starts)
        fits = (self._fitter.fit(focus, self._of_categories) for focus in focuses)
        return islice(filter(None, fits), _MOST_OF_A_KIND)

    def _structure(self) -> Iterator[Fit]:
        """From left to right. A joint waits for those that it reaches over, but for its class."""
        ranks: dict[int, int] = {}
        for vertex in sorted({*self._reach, *self._valued}):
            reach = self._reach.get(vertex, vertex)
            earlier = [each for each in self._reach if reach < each < vertex]
            if len(earlier) > self._most_passed or any(
                reach <= each < vertex for each in self._words
            ):
                continue
            limit = min(
                (ranks[each] for each in earlier if each in ranks), default=len(QuestionKind)
            )
            sets = [each for each in self._of_structure if each.kind.rank < limit]
            fits = (self._fitter.fit(focus, sets) for focus in self._focuses(vertex, earlier))
            if fit := next(filter(None, fits), None):
                ranks[vertex] = fit.found.kind.rank
                yield fit

    def _focuses(self, vertex: int, earlier: list[int]) -> Iterator[Focus]:
        """As in LIDIA, the last phrase is left out for as long as no set of patterns fits."""
        cuts = [*(each for each in self._reach if each > vertex), self._last]
        for cut in reversed(cuts[: _MOST_JOINTS if vertex in self._reach else 1]):
            joints = (*earlier, *(each for each in self._reach if vertex <= each < cut))
            words = (Site(CATEGORY, each) for each in self._words if vertex <= each < cut)
            yield Focus(vertex, (*(Site(JOINT, each) for each in joints), *words), cut)

    def _categories(self, answered: set[int]) -> Iterator[Fit]:
        """A question for each run of doubtful words, or for as much of it as gives few items."""
        covered = {vertex for span in self._compounds for vertex in range(*span)}
        waiting = [vertex for vertex in self._words if vertex not in covered]
        while waiting:
            run = waiting[:1]
            while len(run) < _MOST_WORDS and (ends := self._words[run[-1]] & set(waiting)):
                run.append(min(ends))
            fit = None
            while not answered.issuperset(run):
                sites = tuple(Site(CATEGORY, vertex) for vertex in run)
                focus = Focus(run[0], sites, self._last, tuple(run))
                most = _MOST_CATEGORY_ITEMS if len(run) > 1 else None
                fit = self._fitter.fit(focus, self._of_categories, most)
                if fit or len(run) == 1:
                    break
                run = run[: (len(run) + 1) // 2]
            if fit:
                yield fit
            waiting = [vertex for vertex in waiting if vertex not in run]


def _categories_settled(fit: Fit) -> Iterator[Site]:
    """The words whose category follows from any answer, and needs no question of its own."""
    for site in fit.cells[0][1]:
        if site.kind == CATEGORY:
            pairs = {(said.text, cell.get(site)) for said, cell in fit.cells}
            if len(pairs) == len(dict(pairs)) and all(value for _, value in pairs):
                yield site

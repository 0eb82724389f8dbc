"""Questions for any grammar: from its words, brackets, categories, rules and features.

They come in rounds: words and their categories, then brackets, then labels, then senses. As in
LIDIA, a label is only in question once the shape of the tree is not.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from functools import cached_property, partial
from itertools import chain

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.definitions import UsableDefinitions
from cdlogic.analysis.questions.contrast import Contrast, Rival, contrast
from cdlogic.analysis.questions.drafts import Draft, among, best_first, is_open
from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.questions.question import Claim, Item, Proposal, QuestionKind, Readings
from cdlogic.analysis.questions.wording import (
    ADJECTIVAL,
    VERBAL,
    CategorySort,
    Wording,
    sort_of,
    told_apart,
)
from cdlogic.analysis.residue.choices import FactCounts, condition_of
from cdlogic.forest import facts as kinds
from cdlogic.forest.facts import Fact
from cdlogic.forest.placed import Span

_Rivals = dict[Fact, int]
_Texts = tuple[str, list[str]]
# A conjunction this many words before a word may coordinate it: "et la ferme".
_REACH_OF_A_CONJUNCTION = 2
_OWN_LEMMA = re.compile(r"^(.+) <\1>$")


class Generic:
    """Proposes the questions that need no patterns, from one count of the forest's facts."""

    def __init__(self, readings: Readings, say: Messages) -> None:
        self._say = say
        self._total = readings.count
        self._grammar, lattice = readings.packed.grammar, readings.packed.lattice
        self._definitions = UsableDefinitions(self._grammar, lattice)
        self._tally = FactCounts(lattice, readings.edges, readings.facts, readings.deadline)
        self._chance = readings.chances.of if readings.chances else None
        self._among = partial(among, chance=self._chance)
        live = {t for edge in readings.edges for t in edge.tokens}
        tokens = [token for token in lattice.tokens if token in live]
        self.wording = Wording(self._grammar, lattice.rewritten(tokens, lattice.last), say)
        self._quoted = self.wording.quoted
        self._words = sorted({fact.span for fact in self._tally.words})

    @cached_property
    def unsettled(self) -> set[Span]:
        """The phrases whose parts are still open. A question on their labels would be on those."""
        return {f.span for f, count in self._tally.parts.items() if 0 < count < self._total}

    @cached_property
    def _choices(self) -> dict[str, list[_Rivals]]:
        """The residue's, by kind. A rule counts if it is optional over words that are a phrase."""
        found = defaultdict(list)
        for choice in self._tally.choices():
            conditions = [(condition_of(each), each.readings) for each in choice.alternatives]
            is_optional = len(conditions) > 1 and sum(n for _, n in conditions) == self._total
            is_shaped = (choice.start, choice.end) not in self.unsettled
            if is_shaped and (choice.kind != "rule" or is_optional):
                found[choice.kind].append(
                    {c.having: n for c, n in conditions if c and not c.lacking}
                )
        return found

    def _sorts(self, span: Span) -> set[CategorySort | None]:
        return {sort_of(fact.name) for fact in self._tally.categories(span)}

    def of_structure(self) -> Iterator[Proposal]:
        """Questions on words and categories, then on brackets, then on labels.

        With a model they are one round, since the likely answer to a late one may settle the rest.
        """

        def of_labels() -> Iterator[Draft]:
            yield from (each for each in self._of_labels() if each.kind != QuestionKind.WORD_SENSE)

        rounds = self._of_words(), self._of_brackets(), of_labels()
        for drafts in [chain(*rounds)] if self._chance else rounds:
            yield from best_first(drafts)

    def of_shape(self) -> Iterator[Proposal]:
        """Questions on brackets alone, which quote the author's words and name nothing.

        None is about punctuation, or about a bracket that only some readings have for a compound.
        """
        inside = {vertex for start, end in self._words for vertex in range(start + 1, end)}
        return best_first(
            draft
            for draft in self._of_brackets(inside)
            if any(map(str.isalnum, self.wording.words(*draft.span)))
        )

    def of_senses(self) -> Iterator[Proposal]:
        """Questions between entries or alternatives that differ only in meaning."""
        return best_first(
            draft for draft in self._of_labels() if draft.kind == QuestionKind.WORD_SENSE
        )

    def of_senses_in_some(self) -> Iterator[Proposal]:
        """Questions on the sense of an entry that only some readings have."""
        drafts = (
            self._of_features(min(rivals).span, rivals)
            for rivals in self._choices["value"]
            if len(rivals) > 1 and sum(rivals.values()) < self._total
        )
        return best_first(draft for draft in drafts if draft.kind == QuestionKind.WORD_SENSE)

    def _open(self, kind: str) -> Iterator[tuple[Span, _Rivals]]:
        for rivals in self._choices[kind]:
            if is_open(rivals, self._total):
                yield min(rivals).span, rivals

    def _of_words(self) -> Iterator[Draft]:
        by_start: dict[int, _Rivals] = defaultdict(dict)
        for fact, count in self._tally.words.items():
            by_start[fact.start][fact] = count
        for start, rivals in by_start.items():
            if is_open(rivals, self._total):
                yield self._among(
                    QuestionKind.CATEGORY, (start, max(rivals).end), rivals, self._which_word
                )
        for start, end in self._words:
            if is_open(labels := self._tally.categories((start, end)), self._total):
                joined = self._has_conjunction(start - _REACH_OF_A_CONJUNCTION, start)
                verbal = joined and self._sorts((start, end)) & VERBAL
                kind = QuestionKind.VERBAL_COORDINATION if verbal else QuestionKind.CATEGORY
                yield self._among(kind, (start, end), labels, self._which_category)

    def _has_conjunction(self, start: int, end: int) -> bool:
        return any(self._sorts((v, v + 1)) == {CategorySort.CONJUNCTION} for v in range(start, end))

    def _which_word(self, facts: Sequence[Fact]) -> _Texts:
        names = [_OWN_LEMMA.sub(r"\1", fact.name) for fact in facts]
        is_compound = any(" " in name.partition(" <")[0] for name in names)
        said = "is-compound" if is_compound else "is-word"
        texts = (self._say(said, words=self._say("quoted", words=name)) for name in names)
        prompt = self._say("which-word", number=self.wording.number(facts[0].start))
        places = [self.wording.place(fact.start, fact.end) for fact in facts]
        return prompt, told_apart(self._say, texts, places)

    def _which_category(self, facts: Sequence[Fact]) -> _Texts:
        span = facts[0].span
        subject, words = self._quoted(*span), self.wording.words(*span)
        categories = (self.wording.category(fact.name, words) for fact in facts)
        texts = (self._say("is", words=subject, what=each) for each in categories)
        return self._say("which-category", words=subject), told_apart(self._say, texts)

    def _of_brackets(self, but_at: Set[int] = frozenset()) -> Iterator[Draft]:
        """Some phrase that every reading has goes into different phrases, or no bracket differs."""
        by_part: dict[Span, _Rivals] = defaultdict(dict)
        for fact, count in self._tally.parts.items():
            by_part[fact.detail[0], fact.detail[1]][fact] = count
        for part, rivals in by_part.items():
            if is_open(rivals, self._total) and but_at.isdisjoint(
                v for f in rivals for v in f.span
            ):
                yield self._among(
                    self._kind_of_bracket(part, rivals), part, rivals, self._which_company
                )

    def _kind_of_bracket(self, part: Span, rivals: _Rivals) -> QuestionKind:
        wholes = [fact.span for fact in rivals]
        verbal = [bool(self._sorts(whole) & VERBAL) for whole in wholes]
        coordinated = [self._has_conjunction(*whole) for whole in wholes]
        leads = self._has_conjunction(part[0] - 1, part[0] + 1)
        if not any(verbal) and (leads or any(coordinated) != all(coordinated)):
            first, last = min(wholes)[0], max(end for _, end in wholes)
            at_stake = part, (first, first + 1), (last - 1, last)
            is_adjective = any(self._sorts(span) & ADJECTIVAL for span in at_stake)
            return (
                QuestionKind.ADJECTIVE_COORDINATION
                if is_adjective
                else QuestionKind.NOUN_COORDINATION
            )
        return QuestionKind.ARGUMENT_STRUCTURE if any(verbal) else QuestionKind.SUBORDINATION

    def _which_company(self, facts: Sequence[Fact]) -> _Texts:
        start, end = facts[0].detail
        subject = self._quoted(start, end)

        def company(fact: Fact) -> str:
            sides = (fact.start, start), (end, fact.end)
            return self.wording.joined("both", (self._quoted(a, b) for a, b in sides if a < b))

        texts = (self._say("goes-with", words=subject, others=company(fact)) for fact in facts)
        places = [self.wording.place(fact.start, fact.end) for fact in facts]
        return self._say("which-company", words=subject), told_apart(self._say, texts, places)

    def _of_labels(self) -> list[Draft]:
        function = QuestionKind.SYNTACTIC_FUNCTION
        return [
            *(
                self._among(function, *each, self._which_category)
                for each in self._open("category")
            ),
            *(self._of_features(*each) for kind in ("entry", "value") for each in self._open(kind)),
            *(self._among(function, *each, self._which_rule) for each in self._open("attachment")),
            *(self._of_use(*each) for rivals in self._choices["rule"] for each in rivals.items()),
        ]

    def _contrast(self, facts: Sequence[Fact]) -> Contrast:
        template = self._definitions.template
        rivals = [
            Rival(template(f), (f.detail[0], f.detail[1]) if f.kind == kinds.VALUE else None)
            for f in facts
        ]
        return contrast(self._grammar, rivals, self._say)

    def _of_features(self, span: Span, rivals: _Rivals) -> Draft:
        is_entry = min(rivals)._replace(kind=kinds.ENTRY, detail=()) in self._entries
        if is_entry and self._contrast(sorted(rivals)).is_of_sense:
            kind = QuestionKind.WORD_SENSE
        elif min(rivals).kind == kinds.ENTRY and self._sorts(span) & VERBAL:
            kind = QuestionKind.ARGUMENT_STRUCTURE
        else:
            kind = QuestionKind.SYNTACTIC_FUNCTION
        return self._among(kind, span, rivals, partial(self._which_features, self._quoted(*span)))

    @cached_property
    def _entries(self) -> set[Fact]:
        return {fact for rivals in self._choices["entry"] for fact in rivals}

    def _which_features(self, subject: str, facts: Sequence[Fact]) -> _Texts:
        names = [self._written(fact) for fact in facts]
        texts = [
            self._say("with-features", words=subject, features=features)
            if features
            else self._say("as-entry", words=subject, name=name)
            for features, name in zip(self._contrast(facts).texts, names, strict=True)
        ]
        return self._say("which-entry", words=subject), told_apart(self._say, texts, names)

    def _written(self, fact: Fact) -> str:
        is_value = fact.kind == kinds.VALUE
        return self._definitions.selection(fact) if is_value else abridged(fact.name)

    def _which_rule(self, facts: Sequence[Fact]) -> _Texts:
        quoted, rule = self._quoted, self.wording.rule
        texts = (
            self._say("joins", first=quoted(start, at), second=quoted(at, end), rule=rule(name))
            for _, start, end, name, (at, _), _ in facts
        )
        subject = self._quoted(facts[0].start, facts[0].end)
        return self._say("which-rule", words=subject), told_apart(self._say, texts)

    def _of_use(self, use: Fact, count: int) -> Draft:
        span, kind = use.span, QuestionKind.SYNTACTIC_FUNCTION

        def worded() -> Proposal:
            rule, subject = self.wording.rule(use.name), self._quoted(*span)
            items = (
                Item(self._say("applies", rule=rule, words=subject), Claim(having=(use,))),
                Item(self._say("does-not-apply", rule=rule, words=subject), Claim(lacking=(use,))),
            )
            return Proposal(kind, items, self._say("which-use", words=subject))

        chances = [self._chance(use), 1 - self._chance(use)] if self._chance else []
        return Draft(kind, [count, self._total - count], span, worded, chances)

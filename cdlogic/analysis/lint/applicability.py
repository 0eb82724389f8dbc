"""Finds the rules that can never apply.

Two tests err only towards silence, so either may condemn a rule. Unification with the `Supply` sees
every feature, but not what a rule passes up. The grammar's outline, its context-free approximation,
follows values from the words upward, but only at a few paths.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.settled import Settler
from cdlogic.analysis.lint.subjects import Subject
from cdlogic.analysis.lint.supply import Supply
from cdlogic.errors import did_you_mean
from cdlogic.grammar.grammar import CompiledGrammar, Rule
from cdlogic.grammar.outline.skeleton import UNFINISHED, SketchMatcher
from cdlogic.grammar.untyped import category_name
from cdlogic.structures import terms
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import Template, daughter_feature

DaughterSlot = tuple[Rule, int]  # a daughter, by its position from 0


class Applicability:
    """Works out which rules may apply, from the entries upward until nothing more does.

    A rule may apply once each daughter unifies with an entry, or with the mother of a rule that
    may. `subjects` has the subject of each compiled rule that has a model.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        subjects: dict[Rule, Subject],
        supply: Supply,
        settler: Settler,
    ) -> None:
        self._subjects = subjects
        self._supply = supply
        self._settler = settler
        self._stuck = dict(_stuck_in_outline(grammar))
        self._unfilled: dict[Rule, set[int]] = {}
        self._waiting: dict[int, dict[Template, list[DaughterSlot]]] = defaultdict(dict)
        self.mothers: dict[Rule, Template] = {}
        """Those of the rules that may apply."""
        self._offered: set[tuple[Template, bool]] = set()
        self._hints: dict[str, str] = {}  # by missing category: the search for one is slow
        self._fill()

    def _fill(self) -> None:
        for rule, subject in self._subjects.items():
            self._unfilled[rule] = set()
            for position in range(rule.arity - rule.spells):
                production = subject.production
                if production and production.daughters[position].kind == terms.LITERAL:
                    continue
                remaining = position + 1 if rule.leftward else rule.arity - position
                daughter = self._settler.part(rule.template, daughter_feature(remaining))
                waiting = self._waiting[self._supply.category(daughter)]
                waiting.setdefault(daughter, []).append((rule, position))
                self._unfilled[rule].add(position)
        self._complete([rule for rule, unfilled in self._unfilled.items() if not unfilled])
        for batch in self._supply.batches:
            hopeful = self._fitting(batch.common, True)
            for phrase in self._supply.phrases(batch) if hopeful else ():
                filled = [pair for pair in hopeful if self._supply.fits(phrase, pair[1])]
                self._complete(self._take(filled, True))
                hopeful = [pair for pair in hopeful if pair[1] in self._waiting[pair[0]]]
                if not hopeful:
                    break

    def _fitting(self, phrase: Template, lexical: bool) -> list[tuple[int, Template]]:
        own = self._supply.category(phrase)
        return [
            (category, daughter)
            for category in (list(self._waiting) if own == TOP else (own, TOP))
            for daughter, slots in self._waiting[category].items()
            if (lexical or not all(self._is_lexical(rule) for rule, _ in slots))
            and self._supply.fits(phrase, daughter)
        ]

    def _take(self, filled: list[tuple[int, Template]], lexical: bool) -> list[Rule]:
        """The rules that have all their daughters once these are filled."""
        ready = []
        for category, daughter in filled:
            for rule, position in self._waiting[category].pop(daughter):
                if self._is_lexical(rule) and not lexical:
                    self._waiting[category].setdefault(daughter, []).append((rule, position))
                    continue
                self._unfilled[rule].remove(position)
                if not self._unfilled[rule]:
                    ready.append(rule)
        return ready

    def _complete(self, ready: list[Rule]) -> None:
        while ready:
            rule = ready.pop()
            if rule in self._stuck:
                continue
            self.mothers[rule] = self._settler.part(rule.template)
            offer = self.mothers[rule], self._is_lexical(rule)
            if offer not in self._offered:
                self._offered.add(offer)
                ready += self._take(self._fitting(*offer), offer[1])

    def _is_lexical(self, rule: Rule) -> bool:
        return self._subjects[rule].role == "lexical rule"

    def findings(self, everything: Sequence[Subject]) -> Iterator[Finding]:
        """One for each rule that never applies. `everything` is all the grammar's subjects."""
        # A rule whose choices give it several arities is compiled once for each.
        done = {self._subjects[rule] for rule in self.mothers}
        made = {category_name(each.production.mother) for each in everything if each.production}
        for rule, subject in self._subjects.items():
            if subject not in done:
                done.add(subject)
                yield self._finding(rule, subject, made)

    def _finding(self, rule: Rule, subject: Subject, made: set[str | None]) -> Finding:
        unfilled = self._unfilled[rule]
        position = min(unfilled) if unfilled else self._stuck[rule]
        single = rule.arity - rule.spells == 1
        daughter = "its daughter" if single else f"daughter {position + 1}"
        reason = f"no entry and no rule that applies can fill {daughter}"
        if not unfilled and position != (rule.arity - 1 if rule.leftward else 0):
            reason += " and agree with the others"
        location = subject.location
        hint = "Correct the daughter, add what should fill it, or remove the rule."
        if subject.production and subject.production.daughters:
            symbols = subject.production.daughters
            names = {index: category_name(symbols[index]) for index in sorted(unfilled)}
            for index, name in names.items():
                if name and made.isdisjoint([name, None]):
                    position, reason = index, f"no production makes a {name}"
                    if name not in self._hints:
                        self._hints[name] = did_you_mean(name, filter(None, made), hint)
                    hint = self._hints[name]
                    break
            location = subject.pieces[0].source.locate(symbols[position].at)
        return Finding("never-applies", location, f"{subject.title} never applies: {reason}", hint)


def _stuck_in_outline(grammar: CompiledGrammar) -> Iterator[DaughterSlot]:
    """The rules that the outline never finishes, each with the daughter that stops it."""
    outline = grammar.outline
    skeleton = outline.skeleton()
    if not skeleton.kinds:
        return
    onward = defaultdict(set)
    for unfinished, made in zip(skeleton.steps[::3], skeleton.steps[2::3], strict=True):
        onward[unfinished].add(made)
    for rule, starts in zip(grammar.rules, skeleton.starts, strict=True):
        nodes, found = set(starts), -1
        while nodes and all(skeleton.kinds[node] == UNFINISHED for node in nodes):
            nodes = set(chain.from_iterable(onward[node] for node in nodes))
            found += 1
        if starts and not nodes:
            yield rule, rule.arity - 1 - found if rule.leftward else found
    matcher = SketchMatcher(outline.sketcher, grammar.hierarchy)
    for rule in grammar.lexicon.rules if grammar.lexicon else ():
        if all(
            matcher.apply(case.daughters[0], case.types, word) is None
            for case in outline.sketcher.rules(rule.template, [rule.arity])
            for word in outline.words
        ):
            yield rule, 0

"""Tries phrases as the daughters of a rule, or against a root, and says why they do not fit."""

from collections.abc import Sequence

import attrs

from cdlogic.analysis.chart.unpacking import ExactDerivation, Unpacker
from cdlogic.analysis.chart.values import as_structure
from cdlogic.analysis.definitions import Listed
from cdlogic.analysis.residue.choices import words_between
from cdlogic.analysis.why.causes import Cause, explained
from cdlogic.analysis.why.clashes import Part, familiar_features, fewest_clashes
from cdlogic.errors import InputError, did_you_mean
from cdlogic.grammar.entries import template_of
from cdlogic.grammar.grammar import CompiledGrammar, Entry, EntryUse, Rule
from cdlogic.limits import Deadline, Limits
from cdlogic.structures import structure
from cdlogic.structures.signature import TOP
from cdlogic.structures.structure import Unified
from cdlogic.structures.template import MOTHER, daughter_feature
from cdlogic.words.lattice import Lattice

_UNSEEN = "no two values clash, so a cycle, a control or a computed value rules it out"


class RuleTrial:
    """One try of a rule or a root by name. Its daughters go from left to right; None is left open.

    Only structures are tested: the daughters need not be neighbours, and no affix is spelled.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        lattice: Lattice,
        name: str,
        daughters: Sequence[ExactDerivation | None],
        limits: Limits,
    ) -> None:
        self._grammar, self._lattice, self._limits = grammar, lattice, limits
        self._name, self._rule = _named(grammar, name, len(daughters))
        rule = self._rule
        wanted = rule.arity - rule.spells if rule else 1
        if len(daughters) > wanted:
            takes = f"{wanted} daughter{'' if wanted == 1 else 's'}"
            message = f"{self._name} takes {takes}, but is given {len(daughters)}"
            raise InputError(message, hint="Give one phrase for each daughter, from left to right.")
        self._daughters = [*daughters, *[None] * (wanted - len(daughters))]
        in_order = self._daughters[::-1] if rule and rule.leftward else self._daughters
        self._found = [*in_order, *[None] * bool(rule and rule.spells)]

    @property
    def words(self) -> str:
        """The words of the daughters, with `_` for an open one."""
        return " ".join(self._words(each) if each else "_" for each in self._daughters)

    def _words(self, built: ExactDerivation) -> str:
        if built.start < 0 and isinstance(built.use, EntryUse):
            return " ".join(built.use.entry.stem)
        return words_between(self._lattice, built.start, built.end)

    def mother(self) -> Unified | None:
        """What the rule makes, or the phrase as the root leaves it. None if they do not unify."""
        hierarchy, limits = self._grammar.hierarchy, self._limits
        if self._rule is None:
            made = structure.resolve(hierarchy, self._grammar.roots[self._name], limits)
            if phrase := self._found[0]:
                value = as_structure(hierarchy, phrase.value, limits)
                made = structure.unify(hierarchy, made, value, limits)
            return made if made.weights.scale else None
        unpacker = Unpacker(self._grammar, limits, Deadline(limits.seconds))
        states = unpacker.states
        anything = states.space.freeze(states.space.new(TOP)), None
        # A production that repeats its twin makes no new phrase, but it does apply.
        state = unpacker.first_state(attrs.evolve(self._rule, shapes=()))
        for daughter in self._found:
            graph, choices = daughter.value if daughter else anything
            state = states.step(state, states.intern(graph, 0, choices, None)) if state >= 0 else -1
        return as_structure(hierarchy, unpacker.value(state), limits) if state >= 0 else None

    def causes(self) -> list[Cause]:
        """The fewest clashes that keep the daughters from fitting."""
        grammar, rule = self._grammar, self._rule
        parts: list[Part] = []
        tops = [self._add_parts(parts, each) if each else None for each in self._found]
        if rule:
            slots = _slots(tops, len(tops))
            location = rule.place.location
            parts.append(
                Part(rule.template, (MOTHER,), "rule", rule.name, self.words, location, slots)
            )
        else:
            root, location = grammar.roots[self._name], grammar.root_places[self._name].location
            slots = tuple(((MOTHER,), top) for top in tops if top is not None)
            parts.append(Part(root, (MOTHER,), "root", self._name, "", location, slots))
        familiar = familiar_features(grammar.quick_paths)
        clashes = fewest_clashes(grammar.hierarchy, parts, Deadline(self._limits.seconds), familiar)
        return [explained(grammar.hierarchy, parts, c) for c in clashes] or [
            Cause("other", _UNSEEN)
        ]

    def _add_parts(self, parts: list[Part], top: ExactDerivation) -> int:
        """Add the uses of a derivation, each after its daughters, and give the index of its top."""
        nodes: list[tuple[ExactDerivation, list[int]]] = [(top, [])]
        for built, below in nodes:
            below += range(len(nodes), len(nodes) + len(built.daughters))
            nodes += ((daughter, []) for daughter in built.daughters)
        indexes: dict[int, int] = {}
        for number, (built, below) in reversed(list(enumerate(nodes))):
            if isinstance(use := built.use, Rule | EntryUse):
                slots = _slots([indexes.get(each) for each in below], len(below))
                place = use.place if isinstance(use, Rule) else use.entry.place
                kind = "rule" if slots or (built.start == built.end >= 0) else "word"
                indexes[number] = len(parts)
                words = self._words(built)
                parts.append(
                    Part(use.template, (MOTHER,), kind, use.name, words, place.location, slots)
                )
        return indexes[0]


def _slots(found: Sequence[int | None], arity: int) -> tuple[tuple[tuple[int, ...], int], ...]:
    """The `daughters` of a `Part`, from the parts that a rule has found, in its own order."""
    ranked = enumerate(found)
    return tuple(((daughter_feature(arity - n),), part) for n, part in ranked if part is not None)


def _named(grammar: CompiledGrammar, name: str, daughters: int) -> tuple[str, Rule | None]:
    """The true name of a rule or a root, and the rule. Of its arities, the least that is enough."""
    listed, lexicon = grammar.cached(Listed), grammar.lexicon
    name = name.lower() if lexicon else " ".join(name.split())
    if not lexicon and name not in listed.named:
        name = listed.with_backbone(name) or name
    rules = [*grammar.rules, *(lexicon.rules if lexicon else ())]
    rules += (rule for terminal in grammar.terminals.values() for rule in terminal.rules)
    if found := sorted((r for r in rules if r.name == name), key=lambda rule: rule.arity):
        return name, next((r for r in found if r.arity - r.spells >= daughters), found[-1])
    if name in grammar.roots:
        return name, None
    known = [*(rule.name for rule in rules), *grammar.roots]
    advice = "Name a rule or a root." if lexicon else "A production is named by its text."
    raise InputError(f"no rule or root is named '{name}'", hint=did_you_mean(name, known, advice))


def bare_entry(grammar: CompiledGrammar, name: str, limits: Limits) -> ExactDerivation:
    """A TDL entry by its name, as a daughter that has no place in the sentence."""
    named = grammar.cached(Listed).named
    if not isinstance(entry := named.get(name.lower()), Entry):
        entries = [key for key, each in named.items() if isinstance(each, Entry)]
        hint = did_you_mean(name.lower(), entries, "An id is as in 2-5.3: the chart lists them.")
        raise InputError(f"'{name}' is neither a phrase's id nor an entry's name", hint=hint)
    unpacker = Unpacker(grammar, limits, Deadline(limits.seconds))
    use = EntryUse(entry, template_of(grammar, unpacker.states.space, entry))
    if (state := unpacker.first_state(use)) < 0:
        raise InputError(f"the entry {entry.name} has no model", entry.place.location)
    return ExactDerivation(use, -1, -1, unpacker.value(state))

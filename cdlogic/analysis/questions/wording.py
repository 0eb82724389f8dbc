"""How a generic question names words, categories and rules. It is in English for any grammar."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import cache

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.definitions import Listed
from cdlogic.analysis.residue import words_between
from cdlogic.parsing.grammar import Grammar
from cdlogic.words.lattice import Lattice

_EXAMPLES = 2


class Sort(Enum):
    """What the customary labels stand for, each with those labels."""

    NOUN = "a noun", "n nn nns noun"
    NAME = "a name", "propn propername nnp pn name"
    PRONOUN = "a pronoun", "pro pron prp pronoun"
    NOUN_PHRASE = "a noun phrase", "np dp nom nominal"
    VERB = "a verb", "v vb vbd vbg vbn vbp vbz verb iv tv dtv"
    AUXILIARY = "a helping verb", "aux md modal"
    VERB_PHRASE = "a verb phrase", "vp"
    CLAUSE = "a clause", "s cp sbar"
    ADJECTIVE = "an adjective", "a adj jj adjective"
    ADJECTIVE_PHRASE = "an adjective phrase", "ap adjp"
    ADVERB = "an adverb", "adv rb adverb advp"
    PREPOSITION = "a preposition", "p prep adp preposition"
    PREPOSITIONAL_PHRASE = "a prepositional phrase", "pp"
    DETERMINER = "an article or the like", "d det dt art determiner"
    CONJUNCTION = "a conjunction", "conj cc cconj coord conjunction"
    NUMBER = "a number", "num cd numeral"


VERBAL = frozenset({Sort.VERB, Sort.AUXILIARY, Sort.VERB_PHRASE, Sort.CLAUSE})
ADJECTIVAL = frozenset({Sort.ADJECTIVE, Sort.ADJECTIVE_PHRASE})
_SORTS = {label: sort for sort in Sort for label in sort.value[1].split()}


def sort_of(label: str) -> Sort | None:
    """A slashed label is of the sort of its first part."""
    return _SORTS.get(label.partition("/")[0].lower())


class Wording:
    def __init__(self, grammar: Grammar, lattice: Lattice) -> None:
        self._grammar = grammar
        self._lattice = lattice
        self.words = cache(lambda start, end: words_between(lattice, start, end))
        # Where a lattice's paths part, it has more vertices than words.
        self._before = [0] * (lattice.last + 1)
        for token in lattice.tokens:
            self._before[token.end] = max(self._before[token.end], self._before[token.start] + 1)

    def place(self, start: int, end: int) -> str:
        first, last = self._before[start] + 1, self._before[end]
        return f"word {last}" if first == last else f"words {first}-{last}"

    def after(self, vertex: int) -> str:
        return f"after word {self._before[vertex]}" if vertex else "at the start"

    def at(self, vertex: int) -> str:
        return f"at word {self._before[vertex] + 1}"

    def quoted(self, start: int, end: int) -> str:
        """With their place, if the same words stand elsewhere too."""
        if start == end:
            return f"the gap {self.after(start)}"
        text, length = self.words(start, end), end - start
        starts = range(self._lattice.last - length + 1)
        others = (other for other in starts if self._before[other] != self._before[start])
        if all(self.words(other, other + length) != text for other in others):
            return f"“{text}”"
        return f"“{text}” ({self.place(start, end)})"

    def category(self, label: str, unlike: str) -> str:
        """One that has no customary label is shown by example."""
        if sort := sort_of(label):
            return f"{sort.value[0]} ({label})"
        words = () if self._grammar.lexicon else self._grammar.aid(Listed).examples.get(label, ())
        examples = [f"“{word}”" for word in words if word != unlike][:_EXAMPLES]
        return f"of the kind {label}" + (f", like {' or '.join(examples)}" if examples else "")

    def rule(self, name: str) -> str:
        if abridged(name) == name:
            return f"the rule {name}"
        line = self._grammar.aid(Listed).named[name].place.location.line
        return f"the rule {abridged(name)} of line {line}"


def told_apart(texts: Iterable[str], details: Sequence[str] = ()) -> list[str]:
    """Texts that are the same get their detail, and then, if they still are, a number."""
    texts = list(texts)
    if details:
        same = Counter(texts)
        texts = [f"{t} ({d})" if same[t] > 1 else t for t, d in zip(texts, details, strict=True)]
    while len(same := Counter(texts)) < len(texts):
        texts = [f"{t} (variant {n})" if same[t] > 1 else t for n, t in enumerate(texts, 1)]
    return texts

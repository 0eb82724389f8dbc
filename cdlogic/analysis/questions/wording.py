"""How a generic question names words, categories and rules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import cache, reduce

from cdlogic.analysis.abridge import abridged
from cdlogic.analysis.definitions import Listed
from cdlogic.analysis.questions.messages import Messages
from cdlogic.analysis.residue.choices import words_between
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.words.lattice import Lattice

_EXAMPLES = 2


class CategorySort(Enum):
    """A kind of word or phrase that a question can name in plain words.

    Its value lists the labels that are customary for it, and a message has its name.
    """

    NOUN = "n nn nns noun"
    NAME = "propn propername nnp pn name"
    PRONOUN = "pro pron prp pronoun cl clitic"
    NOUN_PHRASE = "np dp nom nominal"
    VERB = "v vb vbd vbg vbn vbp vbz verb iv tv dtv"
    AUXILIARY = "aux md modal"
    VERB_PHRASE = "vp"
    CLAUSE = "s cp sbar"
    ADJECTIVE = "a adj jj adjective"
    ADJECTIVE_PHRASE = "ap adjp"
    ADVERB = "adv rb adverb advp"
    PREPOSITION = "p prep adp preposition"
    PREPOSITIONAL_PHRASE = "pp"
    DETERMINER = "d det dt art determiner"
    CONJUNCTION = "conj cc cconj coord conjunction"
    NUMBER = "num cd numeral"


VERBAL = frozenset(
    {CategorySort.VERB, CategorySort.AUXILIARY, CategorySort.VERB_PHRASE, CategorySort.CLAUSE}
)
ADJECTIVAL = frozenset({CategorySort.ADJECTIVE, CategorySort.ADJECTIVE_PHRASE})
_SORTS = {label: sort for sort in CategorySort for label in sort.value.split()}


def sort_of(label: str) -> CategorySort | None:
    """What a label customarily stands for, if anything. A slashed one goes by its first part."""
    return _SORTS.get(label.partition("/")[0].lower())


class Wording:
    """Names the words, places, categories and rules of one sentence, in the language of `say`.

    `words(start, end)` gives the bare words between two vertices.
    """

    def __init__(self, grammar: CompiledGrammar, lattice: Lattice, say: Messages) -> None:
        self._say = say
        self._grammar = grammar
        self._lattice = lattice
        self.words = cache(lambda start, end: words_between(lattice, start, end))
        # Where a lattice's paths part, it has more vertices than words.
        self._before = [0] * (lattice.last + 1)
        for token in lattice.tokens:
            self._before[token.end] = max(self._before[token.end], self._before[token.start] + 1)

    def place(self, start: int, end: int) -> str:
        """A span by the numbers of its words: "word 2", or "words 2-4"."""
        first, last = self.number(start), self._before[end]
        if first == last:
            return self._say("word", number=last)
        return self._say("words", first=first, last=last)

    def after(self, vertex: int) -> str:
        """A vertex by the word before it: "after word 2", or "at the start"."""
        return self._say("after-word" if vertex else "at-start", number=self._before[vertex])

    def number(self, vertex: int) -> int:
        """The number of the word that starts at a vertex, from 1."""
        return self._before[vertex] + 1

    def quoted(self, start: int, end: int) -> str:
        """The words of a span in quotes, with their place if the same words stand elsewhere too."""
        if start == end:
            return self._say("gap", place=self.after(start))
        text, length = self.words(start, end), end - start
        starts = range(self._lattice.last - length + 1)
        others = (other for other in starts if self._before[other] != self._before[start])
        quoted = self._say("quoted", words=self._say.spaced(text))
        if all(self.words(other, other + length) != text for other in others):
            return quoted
        return f"{quoted} ({self.place(start, end)})"

    def joined(self, message: str, texts: Iterable[str]) -> str:
        """Texts joined by the message `both` or `either`."""
        return reduce(lambda first, second: self._say(message, first=first, second=second), texts)

    def category(self, label: str, unlike: str) -> str:
        """A label in plain words; or, if it is not customary, with examples other than `unlike`."""
        if sort := sort_of(label):
            return f"{self._say(sort.name.lower().replace('_', '-'))} ({label})"
        words = (
            () if self._grammar.lexicon else self._grammar.cached(Listed).examples.get(label, ())
        )
        examples = [self._say("quoted", words=word) for word in words if word != unlike][:_EXAMPLES]
        if not examples:
            return self._say("label", label=label)
        return self._say("label-like", label=label, examples=self.joined("either", examples))

    def rule(self, name: str) -> str:
        """A rule by its name. A long production is abridged, and has its line."""
        if abridged(name) == name:
            return self._say("rule", name=name)
        line = self._grammar.cached(Listed).named[name].place.location.line
        return self._say("rule-of-line", name=abridged(name), number=line)


def told_apart(say: Messages, texts: Iterable[str], details: Sequence[str] = ()) -> list[str]:
    """The texts made distinct: equal ones get their detail, and then if need be a number."""
    texts = list(texts)
    if details:
        same = Counter(texts)
        texts = [f"{t} ({d})" if same[t] > 1 else t for t, d in zip(texts, details, strict=True)]
    while len(same := Counter(texts)) < len(texts):
        texts = [
            f"{text} ({say('variant')} {number})" if same[text] > 1 else text
            for number, text in enumerate(texts, 1)
        ]
    return texts

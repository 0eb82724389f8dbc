"""ACE's English part-of-speech tagger: a trigram hidden Markov model, decoded by Viterbi.

It gives exactly ACE's tags, so it has ACE's quirks. The model is one block of flat arrays that is
used where it lies, so that a cached grammar has nothing to unpack.
"""

import math
import struct
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

FULL_STOP = "."
"""The tag that is taken to stand twice before every sentence."""
IMPOSSIBLE = -math.inf

_PUNCTUATION = b".?![]\",'|{}()\\/"
_BUCKETS = 65535
_HASHED_BYTES = 7  # earlier ones are shifted out of 32 bits
_ANY_WORD = {"NN": 1.5, "JJ": 0.75, "RB": 0.25, "VB": 0.5}
_BY_ENDING = {
    b"ly": {"RB": 3.0},
    b"ed": {"VBN": 2.0, "VBD": 2.0, "JJ": 1.5},
    b"ing": {"VBG": 5.0, "JJ": 2.0},
    b"s": {"NNS": 4.0, "VBZ": 3.0},
}
# The sizes in bytes of the arrays, in the order of `pack_model`.
_HEADER = struct.Struct("9Q")

TagScores = Sequence[tuple[int, float]]
"""The numbers of the tags that a word may have, each with a log probability."""
TaggerKey = tuple[int, bytes]
"""What the tagger knows a word by. See `word_key`."""


class _Certain(float):
    """The probability of a tag from this tagger. ACE writes it 1.0, and others with six places."""

    def __format__(self, specification: str) -> str:
        return "1.0" if specification == "f" else super().__format__(specification)


_CERTAIN = _Certain(1)


def word_key(word: bytes) -> TaggerKey:
    """A word's bucket in ACE's hash table, and its spelling with small ASCII letters.

    The hash heeds case but sees only the end of a word. So `The` is not `the`, while `Although`
    is `although`.
    """
    mixed = 0
    for byte in word[-_HASHED_BYTES:]:
        mixed = (mixed << 5) ^ (byte if byte < 128 else byte - 256)
    return (mixed & 0xFFFFFFFF) % _BUCKETS, word.lower()


def pack_model(
    priors: Mapping[str, float], words: Mapping[TaggerKey, TagScores], transitions: Iterable[float]
) -> bytes:
    """A model as `Tagger` takes it. All numbers are log probabilities.

    `priors` has P(tag) and numbers the tags, and `words` has P(tag | word). `transitions` has
    P(third | first, second) for all triples of tags, in the order of (first, second, third).
    """
    keys = sorted(words)
    scores = [pair for key in keys for pair in words[key]]
    parts = [
        array("d", priors.values()).tobytes(),
        array("d", transitions).tobytes(),
        array("d", [score for _, score in scores]).tobytes(),
        array("I", accumulate((len(words[key]) for key in keys), initial=0)).tobytes(),
        array("I", accumulate((len(spelling) for _, spelling in keys), initial=0)).tobytes(),
        array("H", [bucket for bucket, _ in keys]).tobytes(),
        array("H", [tag for tag, _ in scores]).tobytes(),
        b"".join(spelling for _, spelling in keys),
        " ".join(priors).encode(),
    ]
    return b"".join([_HEADER.pack(*map(len, parts)), *parts])


class Tagger:
    """Finds the likeliest tags of a sentence by a model from `pack_model`, which it does not copy.

    A *state* is the tags of two neighbouring words, as `earlier * number of tags + later`.
    """

    def __init__(self, model: bytes | memoryview) -> None:
        view = memoryview(model)
        ends = list(accumulate(_HEADER.unpack_from(view), initial=_HEADER.size))
        parts = map(view.__getitem__, map(slice, ends, ends[1:]))
        self._priors = next(parts).cast("d").tolist()
        self._transitions = next(parts).cast("d")
        self._scores = next(parts).cast("d")
        self._score_starts = next(parts).cast("I")
        self._spelling_starts = next(parts).cast("I")
        self._buckets = next(parts).cast("H")
        self._scored_tags = next(parts).cast("H")
        self._spellings = next(parts)
        self._names = str(next(parts), "utf-8").split(" ")
        self._numbers = {name: number for number, name in enumerate(self._names)}

    def weighted_tags(self, forms: Sequence[str]) -> list[tuple[str, float]]:
        """The `tags` as tokens hold them, each with the probability 1."""
        return [(tag, _CERTAIN) for tag in self.tags(forms)]

    def tags(self, forms: Sequence[str]) -> list[str]:
        """One tag for each of a sentence's tokens."""
        if not forms:
            return []
        size, transitions = len(self._names), self._transitions
        before = self._numbers[FULL_STOP] * (size + 1) * size
        # ACE files the first word's states as if tag 0 came before it, whichever tag that is.
        scores = {
            tag: score
            for tag, emission in self._emissions(forms[0], True)
            if (score := emission + transitions[before + tag]) > IMPOSSIBLE
        }
        columns = [dict.fromkeys(scores, 0)]
        for form in forms[1:]:
            scores, sources = self._advanced(scores, self._emissions(form, False))
            columns.append(sources)
        state = max(sorted(scores), key=scores.__getitem__, default=0)
        found = [state]
        for at in range(len(forms) - 1, 0, -1):
            if state in columns[at]:
                state = columns[at][state]
            else:  # no sequence is possible, and ACE follows what its arrays happen to hold
                state = max((each for each in columns[at - 1] if each % size == 0), default=0)
            found.append(state)
        return [self._names[state % size] for state in reversed(found)]

    def _advanced(
        self, scores: dict[int, float], emissions: TagScores
    ) -> tuple[dict[int, float], dict[int, int]]:
        """The best score of each state after one more word, and the state that it comes from."""
        size, transitions = len(self._names), self._transitions
        best: dict[int, float] = {}
        sources = {}
        for source in sorted(scores):  # in a tie the highest wins
            so_far, row, shifted = scores[source], source * size, source % size * size
            for tag, emission in emissions:
                score = emission + transitions[row + tag] + so_far
                if score > IMPOSSIBLE and score >= best.get(shifted + tag, IMPOSSIBLE):
                    best[shifted + tag] = score
                    sources[shifted + tag] = source
        return best, sources

    def _emissions(self, form: str, is_first: bool) -> TagScores:
        """log P(tag | word) - log P(tag), which ranks the tags as P(word | tag) would."""
        word = form.encode(errors="surrogatepass").translate(None, _PUNCTUATION)
        scores = self._listed(word)
        if scores is None:
            scores = self._guessed(word, is_first)
        return [(tag, score - self._priors[tag]) for tag, score in scores]

    def _listed(self, word: bytes) -> TagScores | None:
        bucket, spelling = word_key(word)
        buckets, starts = self._buckets, self._spelling_starts
        at = bisect_left(buckets, bucket)
        while at < len(buckets) and buckets[at] == bucket:
            if self._spellings[starts[at] : starts[at + 1]] == spelling:
                span = slice(self._score_starts[at], self._score_starts[at + 1])
                return list(zip(self._scored_tags[span], self._scores[span], strict=True))
            at += 1
        return None

    def _guessed(self, word: bytes, is_first: bool) -> TagScores:
        """Fixed weights for a word that the model lacks, by its capital and its ending."""
        weights: Counter[str] = Counter()
        weights.update(_ANY_WORD)
        if word[:1].isupper():
            is_plural = word.endswith(b"s")
            weights["NNPS" if is_plural else "NNP"] += 2 if is_first else 19 if is_plural else 22
            weights["NNP"] += 2 if is_first else 17
        for ending, more in _BY_ENDING.items():
            if word[1:].endswith(ending):
                weights.update(more)
        total = weights.total()
        return [
            (self._numbers[name], math.log(weight / total))
            for name, weight in weights.items()
            if name in self._numbers
        ]

"""Reads the model of ACE's English tagger, the file that `post-model-path` names.

It has three sections, each after a line that counts its records. Fractions are log probabilities.

    tags 2
    0 . 40 -1.6          a tag's number, its name, how often it was seen, and P(tag)
    1 NN 160 -0.2
    words 1
    0 "dog" 9 1          a word's number, its spelling, how often it was seen, and how many tags
    > 1 NN 0.0           a tag's number, its name, and P(tag | word)
    hmm states 4
    state 0 0 1          a tag, the tag before it, and how many lines follow
    > 1 -0.7             the tag before those two, and P(tag | the two before it)
    ...
"""

import re
from array import array

from cdlogic.errors import InputError
from cdlogic.source import Source
from cdlogic.words.tagger import FULL_STOP, IMPOSSIBLE, TaggerKey, TagScores, pack_model, word_key

_HINT = "Restore the model that came with the grammar, or set english-pos-tagger := no."
_MOST_TAGS = 200  # the transitions take eight bytes for each triple of tags
_FIELDS = {
    "N": "([0-9]{1,9})",
    "P": r"([-+]?(?:[0-9]{1,6}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]-[0-9]{1,3})?)",
    "TAG": r"(\S+)",
    "WORD": r'"([^ \n]*)"',
}


def _line(shape: str, example: str) -> tuple[re.Pattern[str], str]:
    fields = (_FIELDS.get(field, field) for field in shape.split())
    return re.compile(r"[^\S\n]+".join(fields) + r"[^\S\n]*(?:\n\s*|\Z)"), example


_TAGS = _line("tags N", "tags 46")
_TAG = _line("N TAG N P", "4 NN 150064 -2.15")
_WORDS = _line("words N", "words 48345")
_WORD = _line("N WORD N N", '3 "dog" 84 2')
_WORD_TAG = _line("> N TAG P", "> 4 NN -0.05")
_STATES = _line("hmm states N", "hmm states 2116")
_STATE = _line("state N N N", "state 4 1 39")
_TRANSITION = _line("> N P", "> 5 -0.2")


def read_tagger_model(source: Source) -> bytes:
    """The model as a `Tagger` takes it. A damaged file is an `InputError` at the faulty line."""
    reader = _ModelReader(source)
    priors = reader.priors()
    return pack_model(priors, reader.words(list(priors)), reader.transitions(len(priors)))


class _ModelReader:
    """Reads the sections in their order, and checks the numbers by which they refer to tags."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = source.text
        self._at = self._next = len(self._text) - len(self._text.lstrip())

    def _take(self, line: tuple[re.Pattern[str], str]) -> tuple[str, ...]:
        pattern, example = line
        self._at = self._next
        found = pattern.match(self._text, self._at)
        if found is None:
            problem = "ends before" if self._at == len(self._text) else "should here have"
            raise self._error(f"{problem} a line such as '{example}'")
        self._next = found.end()
        return found.groups()

    def _error(self, problem: str) -> InputError:
        return self._source.error(self._at, f"the tagger's model {problem}", _HINT)

    def priors(self) -> dict[str, float]:
        count = int(self._take(_TAGS)[0])
        if count > _MOST_TAGS:
            raise self._error(f"has more than {_MOST_TAGS} tags")
        priors: dict[str, float] = {}
        for expected in range(count):
            number, name, _, prior = self._take(_TAG)
            name = name.partition("|")[0]  # as ACE does
            if int(number) != expected or name in priors:
                raise self._error(f"should here have a new tag, with the number {expected}")
            priors[name] = float(prior)
        if FULL_STOP not in priors:
            raise self._error(f"lacks the tag '{FULL_STOP}', with which a sentence starts")
        return priors

    def words(self, tags: list[str]) -> dict[TaggerKey, TagScores]:
        words: dict[TaggerKey, TagScores] = {}
        for expected in range(int(self._take(_WORDS)[0])):
            number, spelling, _, lines = self._take(_WORD)
            key = word_key(spelling.encode())
            if int(number) != expected or key in words:
                raise self._error(f"should here have a new word, with the number {expected}")
            scores = {}
            for _line_number in range(int(lines)):
                tag, name, score = self._take(_WORD_TAG)
                if int(tag) >= len(tags) or tags[int(tag)] != name:
                    raise self._error(f"has no tag {name} with the number {tag}")
                scores[int(tag)] = float(score)
            words[key] = list(scores.items())
        return words

    def transitions(self, size: int) -> "array[float]":
        if int(self._take(_STATES)[0]) != size**2:
            raise self._error(f"should have {size**2} states, one for each pair of tags")
        transitions = array("d", [IMPOSSIBLE]) * size**3
        for state in range(size**2):
            tag, before, lines = map(int, self._take(_STATE))
            if (before, tag) != divmod(state, size):
                raise self._error(f"should here have the state {state % size} {state // size}")
            for _ in range(lines):
                first, score = self._take(_TRANSITION)
                if int(first) >= size:
                    raise self._error(f"has no tag with the number {first}")
                transitions[int(first) * size**2 + state] = float(score)
        if self._next < len(self._text):
            self._at = self._next
            raise self._error("goes on after its last state")
        return transitions

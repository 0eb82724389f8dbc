"""The forms of a simple word.

Nearly every path only cuts some letters off the lemma and adds an ending. Such a path is worked
out once for its graph; the steps of the others are run on each lemma.
"""

from functools import lru_cache
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.words.inflection.graph import Box, Finder, Item, Paths
from cdlogic.words.inflection.operators import Step, Word, apply, step_of_angle, steps_of_text

Form = tuple[str, tuple[str, ...], tuple[str, ...]]
"""A spelling, the codes after its part of speech, and its inflection codes, if any."""

_Ending = tuple[int, str]
"""How many letters to cut, and what to add."""
_Path = tuple[tuple[Step, ...], _Ending | None, str, str]
"""The steps; the same as an ending, if they are one; the `+codes`; the inflection output."""

_RETURN = ((Word.forget_right, None),)


def _then(first: _Ending, second: _Ending) -> _Ending:
    (cut, text), (more, added) = first, second
    if more <= len(text):
        return cut, text[: len(text) - more] + added
    return cut + more - len(text), added


def _as_ending(steps: list[Step]) -> _Ending | None:
    ending = 0, ""
    for operation, argument in steps:
        if operation is Word.write:
            ending = _then(ending, (0, argument))
        elif operation is Word.back:
            ending = _then(ending, (argument, ""))
        else:
            return None
    return ending


@lru_cache(maxsize=4096)
def _piece(items: tuple[Item, ...], output: str, semitic: bool) -> _Path:
    steps: list[Step] = []
    for kind, text in items:
        if kind == "text":
            steps += steps_of_text(text, semitic)
        else:
            steps.append(step_of_angle(text, semitic) if kind == "angle" else (Word.write, text))
    codes = output.partition(":")[0] if output.startswith("+") else ""
    return tuple(steps), _as_ending(steps), codes, output[len(codes) :]


@lru_cache(maxsize=4096)
def _cut(text: str, separator: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(separator)))))


class _Rule(NamedTuple):
    steps: tuple[Step, ...]
    ending: _Ending | None
    codes: tuple[str, ...]
    inflections: tuple[str, ...]


class SimpleParadigms(Paths[_Path]):
    empty: _Path = ((), (0, ""), "", "")

    def __init__(self, find: Finder, semitic: bool = False) -> None:
        super().__init__(find)
        self._semitic = semitic
        self._rules: dict[str, list[_Rule]] = {}

    def forms(self, lemma: str, name: str) -> list[Form]:
        """In the order of the paths. A form may come more than once."""
        if name not in self._rules:
            self._rules[name] = [
                _Rule(steps, ending, _cut(codes, "+"), _cut(output, ":"))
                for steps, ending, codes, output in self.of(name)
            ]
        stem = "" if self._semitic else lemma
        forms = []
        for steps, ending, codes, inflections in self._rules[name]:
            if ending is None:
                form = apply(steps, lemma, self._semitic)
            else:
                form = stem[: -ending[0] or None] + ending[1]
            if form and not form.isspace():
                forms.append((form, codes, inflections))
        return forms

    def piece(self, items: tuple[Item, ...], box: Box) -> _Path:
        try:
            return _piece(items, box.output, self._semitic)
        except InputError as error:
            raise box.error(error.message, error.hint) from None

    def joined(self, firsts: list[_Path], seconds: list[_Path]) -> list[_Path]:
        return [
            (steps + more, ending and last and _then(ending, last), codes + added, output + rest)
            for steps, ending, codes, output in firsts
            for more, last, added, rest in seconds
        ]

    def returned(self, paths: list[_Path]) -> list[_Path]:
        return [(steps + _RETURN, ending, codes, output) for steps, ending, codes, output in paths]

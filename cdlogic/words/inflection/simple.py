"""The forms of a simple word.

Nearly every path only cuts some letters off the lemma and adds an ending. Such a path is worked
out once for its graph; the steps of the others are run on each lemma.
"""

from functools import lru_cache

from cdlogic.errors import InputError
from cdlogic.words.inflection.graph import BoxItem, GraphBox, GraphFinder, Paths
from cdlogic.words.inflection.operators import (
    OperatorStep,
    WordBuffer,
    apply,
    step_of_angle,
    steps_of_text,
)

InflectedForm = tuple[str, str, str]
"""A spelling, and what the outputs of its path join to: the `+codes`, and the `:inflections`."""

_Path = tuple[tuple[OperatorStep, ...], bool, int, str, str, str]
"""The steps; whether they come to cutting so many letters and adding this text; the outputs."""

_RETURN = ((WordBuffer.forget_right, None),)


@lru_cache(maxsize=4096)
def parts(output: str, separator: str) -> tuple[str, ...]:
    """The codes in an output, each once."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, output.split(separator)))))


@lru_cache(maxsize=4096)
def _piece(items: tuple[BoxItem, ...], output: str, semitic: bool) -> _Path:
    steps: list[OperatorStep] = []
    for kind, text in items:
        if kind == "text":
            steps += steps_of_text(text, semitic)
        else:
            steps.append(
                step_of_angle(text, semitic) if kind == "angle" else (WordBuffer.write, text)
            )
    is_ending, cut, ending = True, 0, ""
    for operation, argument in steps:
        if operation is WordBuffer.write:
            ending += argument
        elif operation is WordBuffer.back:
            cut, ending = cut + max(0, argument - len(ending)), ending[:-argument]
        else:
            is_ending = False
    codes = output.partition(":")[0] if output.startswith("+") else ""
    return tuple(steps), is_ending, cut, ending, codes, output[len(codes) :]


def _forms(paths: list[_Path], lemma: str, semitic: bool) -> list[InflectedForm]:
    stem = "" if semitic else lemma
    forms = []
    for steps, is_ending, cut, ending, codes, output in paths:
        kept = max(len(stem) - cut, 0)
        form = stem[:kept] + ending if is_ending else apply(steps, lemma, semitic)
        if form and (form[0].isalpha() or not form.isspace()):
            forms.append((form, codes, output))
    return forms


def _joined(firsts: list[_Path], seconds: list[_Path]) -> list[_Path]:
    paths = []
    for steps, is_ending, cut, ending, codes, output in firsts:
        for more, stays_one, back, added, more_codes, more_output in seconds:
            kept = len(ending) - back
            paths.append(
                (
                    steps + more,
                    is_ending and stays_one,
                    cut - min(kept, 0),
                    ending[: max(kept, 0)] + added,
                    codes + more_codes,
                    output + more_output,
                )
            )
    return paths


class SimpleParadigms(Paths[_Path]):
    """Inflects simple words. In `semitic` mode a form starts empty, and not as the lemma."""

    empty: _Path = ((), True, 0, "", "", "")

    def __init__(self, find: GraphFinder, semitic: bool = False) -> None:
        super().__init__(find)
        self._semitic = semitic

    def forms(self, lemma: str, name: str) -> list[InflectedForm]:
        """A lemma's forms by the graph `name`, in the order of its paths, with any repeats."""
        return _forms(self.of(name), lemma, self._semitic)

    def piece(self, items: tuple[BoxItem, ...], box: GraphBox) -> _Path:
        try:
            return _piece(items, box.output, self._semitic)
        except InputError as error:
            raise box.error(error.message, error.hint) from None

    def joined(self, firsts: list[_Path], seconds: list[_Path]) -> list[_Path]:
        return _joined(firsts, seconds)

    def returned(self, paths: list[_Path]) -> list[_Path]:
        return self.joined(paths, [(_RETURN, True, 0, "", "", "")])

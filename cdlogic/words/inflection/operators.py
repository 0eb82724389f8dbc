"""What a path does to a simple word: steps that edit the text on both sides of a cursor.

>>> apply(steps_of_text("LLDRR"), "jeter")
'jeer'
>>> apply([step_of_angle("e$er"), *steps_of_text("è$e")], "peser")
'pèse'
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

from cdlogic.errors import InputError

_TEXT = re.compile(r"L+|[RCDUPW]|[$£][1-9]?|[1-9]|[^LRCDUPW$£1-9]+")
_PATTERN_PART = re.compile(r"[$£][1-9]?|'[^']+'|(?:(?!'[^']+')[^$£])+")
_KOREAN = re.compile(r"[J\u1100-\u11ff\u3131-\u318e]")
_RADICAL = re.compile(r"([1-9][0-9]{0,3})(\.LEMMA)?")


class WordBuffer:
    """A word being edited, as the text on each side of a cursor. Its methods are the operators.

    The form is what lies `left` of the cursor at the end of the path. A pattern that does not fit
    sets `dropped`.
    """

    __slots__ = ("dropped", "left", "lemma", "right", "variables")

    def __init__(self, lemma: str, left: str) -> None:
        self.lemma = lemma
        self.left = left
        self.right = ""
        self.variables: dict[str, str] = {}
        self.dropped = False

    def write(self, text: str) -> None:
        self.left += text
        self.right = self.right[len(text) :]

    def back(self, count: int) -> None:
        self._go_to(max(0, len(self.left) - count))

    def _go_to(self, position: int) -> None:
        self.left, self.right = self.left[:position], self.left[position:] + self.right

    def forward(self, change: Callable[[str], str]) -> None:
        self.write(change(self.right[:1]))

    def copy(self, _: None) -> None:
        self.left += self.left[-1:]

    def delete(self, _: None) -> None:
        self.left = self.left[:-1]

    def forget_right(self, _: None) -> None:
        self.right = ""

    def change_first(self, change: Callable[[str], str]) -> None:
        if self.left:
            self.left = change(self.left[0]) + self.left[1:]
        elif self.right:
            self.right = change(self.right[0]) + self.right[1:]

    def prefix(self, text: str) -> None:
        self.left = text + self.left

    def behead(self, count: int) -> None:
        self.right = self.right[max(0, count - len(self.left)) :]
        self.left = self.left[count:]

    def write_variable(self, name: str) -> None:
        self.write(self.variables.get(name, ""))

    def write_lemma(self, part: slice) -> None:
        if part.start >= len(self.lemma):
            raise InputError(
                f"the graph asks for letter {part.start + 1} of '{self.lemma}'",
                hint="Check the root, and the name of the graph.",
            )
        self.write(self.lemma[part])

    def match(self, parts: list[str]) -> None:
        """Fits a pattern to the end of the word, from right to left and without backtracking."""
        text, end = self.left, len(self.left)
        variable = ""
        for index in reversed(range(len(parts))):
            part = parts[index]
            if part[0] not in "$£":
                is_kept = len(part) > 2 and part[0] == part[-1] == "'"
                literal = part[1:-1] if is_kept else part
                start = _find(literal, text[:end], variable[:1])
                if start < 0:
                    self.dropped = True
                    return
                if variable:
                    self.variables[variable] = text[start + len(literal.removeprefix("^")) : end]
                variable, end = "", end if is_kept else start
            elif index and parts[index - 1][0] not in "$£":
                variable = part
            else:
                start = max(0, end - 1) if part[0] == "$" else 0
                self.variables[part], end = text[start:end], start
        self._go_to(end)


def _find(literal: str, text: str, variable: str) -> int:
    """Where `literal` starts, if `variable` (`$`, `£` or nothing) takes the rest of `text`."""
    if literal.startswith("^"):
        is_found = text.startswith(literal[1:]) if variable else text == literal[1:]
        return 0 if is_found else -1
    if variable:
        return text.rfind(literal) if variable == "$" else text.find(literal)
    return len(text) - len(literal) if text.endswith(literal) else -1


def _unaccented(letter: str) -> str:
    """By its name if it does not decompose, as `ł` and `ø` do not."""
    decomposed = unicodedata.normalize("NFD", letter)
    if len(decomposed) > 1 and all(map(unicodedata.combining, decomposed[1:])):
        return decomposed[0]
    plain, with_mark, _ = unicodedata.name(letter or " ", "").partition(" WITH ")
    try:
        return unicodedata.lookup(plain) if with_mark else letter
    except KeyError:
        return letter


def _cased(change: Callable[[str], str]) -> Callable[[str], str]:
    """One letter for one, so that later moves still count right."""
    return lambda letter: change(letter)[0] if letter != "ß" else letter


OperatorStep = tuple[Callable[[WordBuffer, Any], None], Any]

_OPERATORS: dict[str, OperatorStep] = {
    "R": (WordBuffer.forward, str),
    "U": (WordBuffer.forward, _unaccented),
    "C": (WordBuffer.copy, None),
    "D": (WordBuffer.delete, None),
    "P": (WordBuffer.change_first, _cased(str.upper)),
    "W": (WordBuffer.change_first, _cased(str.lower)),
}


def steps_of_text(text: str, semitic: bool = False) -> list[OperatorStep]:
    """The steps of a box's bare text, in which L, R, C, D, U, P and W are operators."""
    if korean := _KOREAN.search(text):
        raise InputError(
            f"{korean[0]} is an operator for Korean, which is not supported",
            hint=f'For the letter, write "{korean[0]}".',
        )
    steps: list[OperatorStep] = []
    for token in _TEXT.findall(text):
        if token[0] == "L":
            steps.append((WordBuffer.back, len(token)))
        elif token in _OPERATORS:
            steps.append(_OPERATORS[token])
        elif token[0] in "$£":
            steps.append((WordBuffer.write_variable, token))
        elif semitic and token[0] in "123456789":
            steps.append(step_of_angle(token, semitic))
        else:
            steps.append((WordBuffer.write, token))
    return steps


def step_of_angle(text: str, semitic: bool = False) -> OperatorStep:
    """The step that is written `<text>`."""
    if text == "LEMMA":
        return WordBuffer.write_lemma, slice(0, None)
    if semitic and (radical := _RADICAL.fullmatch(text)):
        return WordBuffer.write_lemma, slice(
            int(radical[1]) - 1, None if radical[2] else int(radical[1])
        )
    operator, argument = text[:2], text[2:]
    if operator == "R=" and argument:
        return WordBuffer.change_first, lambda _letter: argument
    if operator == "I=" and argument:
        return WordBuffer.prefix, argument
    if operator == "X=" and re.fullmatch("[0-9]{1,9}", argument):
        return WordBuffer.behead, int(argument)
    if operator in ("R=", "I=", "X=") or text in ("", "!"):
        raise InputError(
            f"<{text}> is no operator and no pattern",
            hint="Write <R=x>, <I=x>, <X=2>, <LEMMA>, or a pattern such as <e$er>.",
        )
    return WordBuffer.match, _PATTERN_PART.findall(text)


def apply(steps: Iterable[OperatorStep], lemma: str, semitic: bool = False) -> str:
    """The form, which is empty if a pattern fails. In Semitic mode the word starts empty."""
    word = WordBuffer(lemma, "" if semitic else lemma)
    for operation, argument in steps:
        operation(word, argument)
        if word.dropped:
            return ""
    return word.left

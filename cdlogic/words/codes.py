"""The codes of a DELA line, and what they mean as one feature structure with choices.

>>> table = TagTable({"m": {"gender": "m"}, "f": {"gender": "f"}, "s": {"number": "s"}})
>>> tag = table.tag(("N", "Hum"), ("ms", "fs"))
>>> [sorted(case["gender"]) for case in tag.cases(frozenset(["gender"]))]
[['m'], ['f']]
>>> tag.keeping(frozenset(["gender"]), [1])
<CodeTag N+Hum:fs>
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Final, NamedTuple

from cdlogic.errors import InputError
from cdlogic.words.tags import Tag, TagCase

if TYPE_CHECKING:
    from cdlogic.structures.structure import Unified

POS: Final = "pos"
CODES: Final = "codes"
OTHER: Final = "other"
"""The set of the letters of an inflection that the table gives no place."""
LONGEST_LINE: Final = 10_000
"""Every beginning of a compound is stored, so the work on a form grows with its square."""

Letters = Mapping[str, Mapping[str, str]]
CodeRow = dict[str, str | frozenset[str]]


class DelaEntry(NamedTuple):
    """One line of a DELAF dictionary, without its escapes: a form with one analysis.

    Attributes:
        form: The inflected word or compound.
        lemma: Its citation form, also where the line leaves that empty.
        codes: The part of speech, then any other codes, as in `("V", "z1")`.
        inflections: A string of letters for each way to read the form, as in `("P1s", "P3s")`.
        comment: What follows the slash.
    """

    form: str
    lemma: str
    codes: tuple[str, ...]
    inflections: tuple[str, ...] = ()
    comment: str = ""


class TagTable:
    """What the inflection letters of a dictionary mean, as features and their values.

    Args:
        letters: For each letter, the features that it sets.
        by_pos: For a part of speech, the letters that mean something else there.

    Attributes:
        letters: Internal: a copy of the argument, with every value a string.
        by_pos: Internal: likewise.

    Raises:
        InputError: If a key is not one character, or a letter sets `pos`, `codes` or `other`.

    >>> table = TagTable({"m": {"gender": "m"}, "p": {"number": "p"}})
    >>> table.row("N", "mp")
    {'gender': 'm', 'number': 'p'}
    """

    def __init__(
        self, letters: Letters | None = None, by_pos: Mapping[str, Letters] | None = None
    ) -> None:
        self.letters = _checked(letters or {})
        self.by_pos = {pos: _checked(own) for pos, own in (by_pos or {}).items()}
        self._tags: dict[tuple[tuple[str, ...], tuple[str, ...]], CodeTag] = {}

    def tag(self, codes: Iterable[str], inflections: Iterable[str] = ()) -> "CodeTag":
        """The tag of a DELA line, with a model for each inflection.

        Args:
            codes: The part of speech, then any other codes.
            inflections: Strings of letters, such as `P3s`. What is given twice counts once.

        Returns:
            The same `Tag` object for equal arguments.
        """
        key = (tuple(codes), tuple(inflections))
        if key not in self._tags:
            plain = (key[0][:1] + tuple(dict.fromkeys(key[0][1:])), tuple(dict.fromkeys(key[1])))
            self._tags[key] = self._tags.setdefault(plain, CodeTag(self, *plain))
        return self._tags[key]

    @property
    def features(self) -> dict[str, frozenset[str]]:
        """The features that the letters give, each with its values."""
        found: dict[str, frozenset[str]] = {}
        for letters in (self.letters, *self.by_pos.values()):
            for meaning in letters.values():
                for feature, value in meaning.items():
                    found[feature] = found.get(feature, frozenset()) | {value}
        return found

    def row(self, pos: str, inflection: str) -> CodeRow:
        """Internal: the features of one inflection.

        Args:
            pos: The part of speech.
            inflection: Its letters.

        Returns:
            Each feature with its value. Letters that are unknown, or contradict an earlier one,
            are in a set under `other`.
        """
        own = self.by_pos.get(pos, {})
        row: CodeRow = {}
        other = set()
        for letter in inflection:
            meaning = own.get(letter) or self.letters.get(letter)
            if meaning and all(row.get(name, value) == value for name, value in meaning.items()):
                row.update(meaning)
            else:
                other.add(letter)
        if other:
            row[OTHER] = frozenset(other)
        return row

    def __reduce__(self) -> tuple[object, ...]:
        return TagTable, (self.letters, self.by_pos)

    def __repr__(self) -> str:
        return f"TagTable({self.letters!r}, {self.by_pos!r})"


def _checked(letters: Letters) -> dict[str, dict[str, str]]:
    for letter, meaning in letters.items():
        if not isinstance(letter, str) or len(letter) != 1 or not isinstance(meaning, Mapping):
            raise InputError(
                f"the tag table cannot use {letter!r}: {meaning!r}",
                hint="Map one character to its features, as in {'m': {'gender': 'm'}}.",
            )
        for feature in {POS, CODES, OTHER}.intersection(meaning):
            raise InputError(
                f"the letter '{letter}' sets '{feature}', which every tag has already",
                hint="Give the feature another name.",
            )
    return {k: {name: str(value) for name, value in v.items()} for k, v in letters.items()}


class CodeTag(Tag):
    """The tag of a DELA line, with one model for each inflection. `TagTable.tag` makes it."""

    def __init__(
        self, table: TagTable, codes: tuple[str, ...], inflections: tuple[str, ...]
    ) -> None:
        self.table = table
        self._codes = codes
        self._inflections = inflections
        self._cases: dict[frozenset[str], tuple[list[TagCase], list[int]]] = {}

    @property
    def codes(self) -> tuple[str, ...]:
        return self._codes

    @property
    def inflections(self) -> tuple[str, ...]:
        return self._inflections

    def rows(self) -> list[CodeRow]:
        """The features of each model."""
        pos = self._codes[0] if self._codes else ""
        shared: CodeRow = {POS: pos, CODES: frozenset(self._codes[1:])} if self._codes else {}
        return [shared | self.table.row(pos, each) for each in self._inflections or ("",)]

    def cases(self, paths: frozenset[str]) -> Sequence[TagCase]:
        return self._grouped(paths)[0]

    def keeping(self, paths: frozenset[str], ranks: Collection[int]) -> "CodeTag":
        pairs = zip(self._inflections, self._grouped(paths)[1], strict=False)
        return self.table.tag(self._codes, [each for each, rank in pairs if rank in ranks])

    def _grouped(self, paths: frozenset[str]) -> tuple[list[TagCase], list[int]]:
        """The cases, and the rank of the case of each model."""
        if paths not in self._cases:
            cases: list[TagCase] = []
            ranks = []
            for row in self.rows():
                case = {
                    path: frozenset([value]) if isinstance(value, str) else value
                    for path, value in row.items()
                    if path in paths
                }
                if case not in cases:
                    cases.append(case)
                ranks.append(cases.index(case))
            self._cases[paths] = cases, ranks
        return self._cases[paths]

    def _unified(self) -> "Unified":
        from cdlogic.words.rows import structure_of

        return structure_of(self.rows())

    def __reduce__(self) -> tuple[object, ...]:
        return self.table.tag, (self._codes, self._inflections)

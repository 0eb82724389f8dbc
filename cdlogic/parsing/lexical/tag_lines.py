"""Which lines of a config's `tag-entries` and `tag-values` hold for a word.

Most lines are about one analysis. A *shape line* has a `form~` test and is about the written word,
whether it has several analyses or none: that is how numbers, names and unknown words get entries.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cdlogic.grammar.description import Settings, TagTest
from cdlogic.grammar.tag_entries import TagValues
from cdlogic.words.lattice import Token
from cdlogic.words.tags import Tag, TagCase

_Test = tuple[str, bool, frozenset[str] | re.Pattern[str]]


def _compiled(tests: Sequence[TagTest]) -> list[_Test]:
    return [
        (path[:-1], is_negated, re.compile(values[0]))
        if path.endswith("~")
        else (path, is_negated, frozenset(values))
        for path, is_negated, values in tests
    ]


def _meets(case: TagCase, tests: Sequence[_Test]) -> bool:
    for path, is_negated, wanted in tests:
        own = case.get(path, frozenset())
        if isinstance(wanted, frozenset):
            if own.isdisjoint(wanted) != is_negated:
                return False
        elif not any(map(wanted.fullmatch, own)):
            return False
    return True


class TagLines:
    """A grammar's table, which gives a word lexical types and the values to add to each."""

    def __init__(self, settings: Settings) -> None:
        self._shapes: list[tuple[list[_Test], str]] = []
        self._exceptions: list[tuple[list[_Test], str]] = []
        self._general: list[tuple[list[_Test], str]] = []
        for tests, type_ in settings.tag_entries:
            named = {path for path, is_negated, _ in tests if not is_negated}
            lines = self._exceptions if named & {"lemma", "lemma~"} else self._general
            (self._shapes if "form~" in named else lines).append((_compiled(tests), type_))
        self._values = [(_compiled(line[0]), line[1:]) for line in settings.tag_values]
        # Each once and in one order, or the same values from other lines would count again.
        self._order = dict.fromkeys(value for _, value in self._values)
        tested = (*settings.tag_entries, *settings.tag_values)
        self._paths = frozenset(test[0].rstrip("~") for line in tested for test in line[0])

    def of_analysis(self, word: Token, tag: Tag) -> Iterator[tuple[str, TagValues]]:
        """For each inflection, the first line that names the lemma, or else all that hold."""
        spelt = {"form": frozenset([word.form]), "lemma": frozenset([word.lemma or word.form])}
        for own in tag.cases(self._paths):
            case = {**spelt, **own}
            types = [type_ for tests, type_ in self._exceptions if _meets(case, tests)][:1]
            types = types or [type_ for tests, type_ in self._general if _meets(case, tests)]
            values = self._values_of(case) if types else ()
            yield from ((type_, values) for type_ in types)

    def of_vague_analysis(self, word: Token, tag: Tag) -> Iterator[tuple[str, TagValues]]:
        """All the lines that might hold, if what a tag leaves unsaid could be anything."""
        spelt = {"form": frozenset([word.form]), "lemma": frozenset([word.lemma or word.form])}
        for own in tag.cases(self._paths):
            case = {**spelt, **own}
            for tests, type_ in (*self._exceptions, *self._general):
                if _meets(case, [test for test in tests if test[0] in case]):
                    yield type_, self._values_of(case)

    def of_shape(
        self, form: str, analyses: Iterable[Token], is_first: bool
    ) -> tuple[str, TagValues] | None:
        """The first shape line that holds. Its tests see all the word's analyses together."""
        if not self._shapes:
            return None
        seen: dict[str, set[str]] = defaultdict(set)
        for token in analyses:
            for own in token.tag.cases(self._paths) if token.tag else ():
                for path, values in {"lemma": [token.lemma or form], **own}.items():
                    seen[path].update(values)
        said = {"form": form, "known": "yes" if seen else "no"}
        said["place"] = "first" if is_first else "later"
        written = {path: frozenset([value]) for path, value in said.items()}
        case = {path: frozenset(values) for path, values in seen.items()} | written
        type_ = next((type_ for tests, type_ in self._shapes if _meets(case, tests)), None)
        return (type_, self._values_of(written)) if type_ else None

    def _values_of(self, case: TagCase) -> TagValues:
        given = {value for tests, value in self._values if _meets(case, tests)}
        return tuple(value for value in self._order if value in given)

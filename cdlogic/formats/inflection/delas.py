"""DELAS and DELAC lines, and the DELAF lines that come of them.

chanter,V3[:W:G]+z1/a comment
carte(carte.N21:fs) postale(postal.A76:fs),NC_NA+Conc
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from cdlogic.errors import CdlogicWarning, InputError, Location, Warn
from cdlogic.formats import dela
from cdlogic.words.alphabet import Alphabet
from cdlogic.words.codes import DelaEntry
from cdlogic.words.inflection.lemma import Annotation, Lemma, Unit
from cdlogic.words.inflection.simple import InflectedForm, parts


def _until(ends: str) -> str:
    return rf"(?:[^\\{ends}]++|\\.)"


_ANNOTATION = re.compile(rf"\(({_until('.,()')}++)\.({_until(':,')}++):({_until('(),')}++)\)")
_GRAPH = re.compile(_until(r"+:/!\[") + "*+")
_FILTER = re.compile(r"(!?)\[([^\]]*)\]\s*")
_CODE = re.compile(rf"([+:])({_until('+:/')}*+)")
_LATE_FILTER = re.compile(r"(?:[^\\+:/]|\\.)*?(!?\[:)")
_POS = re.compile(r"([A-Za-z]*)(?:\((.+)\)$)?")
_ESCAPE = re.compile(r"\\(.)")
_COMPOUND_POS = {"NC": "N", "AC": "A", "VC": "V"}
# A mark that does not compose stays with its letter.
_ANY_LETTER = r"[\p{L}\p{M}]"
_SHAPE = "Write lemma,GRAPH+code/comment, as in carte(carte.N21:fs) bleue(bleu.A32:fs),NC_NA."


def _plain(written: str) -> str:
    return _ESCAPE.sub(r"\1", written) if "\\" in written else written


class LemmaReader:
    """Reads DELAS and DELAC lines. The alphabet, or else Unicode, says where a unit ends."""

    def __init__(self, alphabet: Alphabet | None, warn: Warn) -> None:
        self._warn = warn
        if alphabet:
            self._token = re.compile(rf"(?:\\?{alphabet.letter_class})+|\\?.")
        else:
            import regex

            self._token = regex.compile(rf"(?:\\?{_ANY_LETTER})+|\\?.")

    def lemma(self, location: Location) -> Lemma:
        """The entry on the line that `location` holds."""
        line = location.text
        units, at = self._units(location)
        found = _GRAPH.match(line, at)
        assert found
        name = _plain(found[0].strip())
        kind = _POS.match(name.removeprefix("$"))
        assert kind
        if not kind[1]:
            problem = "does not start with a part of speech" if name else "is missing"
            raise _fault(location, at, f"the name of the graph {problem}")
        selection = _FILTER.match(line, found.end())
        codes, at = self._codes(location, (selection or found).end())
        if line[at : at + 1] not in ("", "/"):
            raise _fault(location, at, f"'{line[at]}' cannot stand here")
        written = "".join(unit.written for unit in units)
        return Lemma(
            text=_plain(written),
            written=re.sub(r"(\\.)|\.", lambda each: each[1] or r"\.", written),
            units=tuple(units),
            graph=kind[2] or kind.string,
            codes=(kind[1], *codes),
            compound_pos=_COMPOUND_POS.get(kind[1], kind[1]),
            filter=frozenset(map(str.strip, selection[2].split(":"))) if selection else None,
            filter_keeps=not (selection and selection[1]),
            semitic=name.startswith("$"),
            comment=line[at + 1 :],
            location=location,
        )

    def _units(self, location: Location) -> tuple[list[Unit], int]:
        """The units, and where the line goes on after its comma."""
        line = location.text
        units: list[Unit] = []
        at = len(line) - len(line.lstrip())
        while not line.startswith(",", at):
            if line.startswith("(", at) and units and not units[-1].annotation:
                found = _ANNOTATION.match(line, at)
                if not found:
                    hint = "After a unit, write (lemma.GRAPH:features). Write \\( for a bracket."
                    raise _fault(location, at, "this annotation is not well formed", hint)
                self._annotate(units, Annotation(*map(_plain, found.groups())))
            elif found := self._token.match(line, at):
                units.append(Unit(found[0]))
            else:
                raise _fault(location, at, "there is no comma after the lemma")
            at = found.end()
        while units and units[-1].written.isspace():
            units.pop()
        if not units:
            raise _fault(location, 0, "the lemma is empty")
        return units, at + 1

    def _annotate(self, units: list[Unit], annotation: Annotation) -> None:
        """A unit is as wide as its own lemma, such as `week-end`, or `sœur` if œ is no letter."""
        tokens = self._token.findall(annotation.lemma)
        written = units.pop().written
        for _ in tokens[1:]:
            if not units or units[-1].annotation:
                break
            before = _plain(units[-1].written)
            if not before.isalpha() and before not in tokens:
                break
            written = units.pop().written + written
        units.append(Unit(written, annotation))

    def _codes(self, location: Location, at: int) -> tuple[list[str], int]:
        """An inflection code says nothing on such a line, and is passed over."""
        codes: list[str] = []
        while found := _CODE.match(location.text, at):
            code = _plain(found[2].strip())
            if not code:
                raise _fault(location, at + 1, f"the code after '{found[1]}' is missing")
            if late := _LATE_FILTER.match(location.text, at + 1):
                hint = "Put it right after the name of the graph, as in V3[:W]+z1."
                raise _fault(location, late.start(1), "this filter comes after a code", hint)
            if found[1] == "+" and code in codes:
                place = location._replace(column=at + 2)
                self._warn(
                    CdlogicWarning(f"the code '{code}' is repeated", place, "It counts once.")
                )
            elif found[1] == "+":
                codes.append(code)
            at = found.end()
        return codes, at


def _fault(location: Location, at: int, message: str, hint: str = _SHAPE) -> InputError:
    return InputError(message, location._replace(column=at + 1), hint)


def lines(
    lemma: Lemma, is_compound: bool, forms: Iterable[InflectedForm], compact: bool
) -> list[str]:
    """The DELAF lines of a lemma's forms, each once. A `compact` one has all its form's codes."""
    own = (lemma.compound_pos, *lemma.codes[1:]) if is_compound else lemma.codes
    comment = f"/{lemma.comment}" if is_compound and lemma.comment else ""
    if compact:
        forms = _gathered(forms)
    middle, tails = f",{lemma.written}.", _tails_after(own, compact)
    return list(
        dict.fromkeys(
            [
                f"{form}{middle}{tail}{comment}"
                for form, codes, output in forms
                for tail in tails[codes, output]
            ]
        )
    )


def _gathered(forms: Iterable[InflectedForm]) -> list[InflectedForm]:
    found: dict[tuple[str, str, bool], list[str]] = {}
    for form, codes, output in forms:
        found.setdefault((form, codes, bool(parts(output, ":"))), []).append(output)
    return [(form, codes, ":".join(outputs)) for (form, codes, _), outputs in found.items()]


class _Tails(dict[tuple[str, str], list[str]]):
    """By the codes and inflections that a path adds, what follows the dot on each of its lines."""

    def __init__(self, own: tuple[str, ...], compact: bool) -> None:
        self._own, self._compact = own, compact

    def __missing__(self, key: tuple[str, str]) -> list[str]:
        own, inflections = self._own, parts(key[1], ":")
        codes = (own[0], *dict.fromkeys(own[1:] + parts(key[0], "+")))
        groups = _groups(inflections) if self._compact else [[each] for each in inflections]
        entries = (DelaEntry("x", "x", codes, tuple(group)) for group in groups or [[]])
        self[key] = [dela.line(entry).partition(".")[2] for entry in entries]
        return self[key]


_tails_after = lru_cache(maxsize=1024)(_Tails)


def _groups(inflections: tuple[str, ...]) -> list[list[str]]:
    """Unitex refuses a line on which one code has all the letters of another."""
    groups: list[dict[frozenset[str], str]] = []
    for code in inflections:
        letters = frozenset(code)
        if any(letters in group for group in groups):
            continue
        for group in groups:
            if not any(letters < other or other < letters for other in group):
                group[letters] = code
                break
        else:
            groups.append({letters: code})
    return [list(group.values()) for group in groups]

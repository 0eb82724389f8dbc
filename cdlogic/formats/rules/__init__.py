"""Reads local grammars, whose notation docs/local-grammars.md gives.

The statements are read here, a pattern in `expressions.py`, and one word of it in `words.py`.

>>> rules = loads('let article = <DET lemma=le>;  forbid article-verb: article <V>;')
>>> list(rules.definitions), list(rules.forbidden)
(['article'], ['article-verb'])
"""

from pathlib import Path

from cdlogic.errors import InputError, Location
from cdlogic.formats import unread
from cdlogic.formats.rules.expressions import PatternReader
from cdlogic.formats.rules.scanner import KEYWORDS, RulesScanner
from cdlogic.formats.shipped import shipped_path
from cdlogic.source import Source
from cdlogic.words.codes import CODES, POS
from cdlogic.words.local.patterns import Mention, Rules, SequencePattern

SHIPPED = ("fr",)
VERSION = 1
_MOST_POSITIONS = 20_000
_STATEMENTS = "Write 'forbid NAME: PATTERN;' or 'let NAME = PATTERN;'."


def load(rules: str | Path) -> Rules:
    """The rules of a file, or of a shipped set. A `Path` is never taken for the name of one."""
    is_shipped = isinstance(rules, str) and rules in SHIPPED
    path = _shipped(str(rules)) if is_shipped else Path(rules)
    return _read(_file(path), path)


def loads(text: str) -> Rules:
    """The rules of a text, whose includes are relative to the working folder."""
    return _read(Source("<rules>", text), None)


def loads_pattern(text: str, rules: Rules) -> tuple[SequencePattern, list[Mention]]:
    """A pattern to search for, which may use the definitions of `rules`, and what it names."""
    unread.refuse_path(text)
    scanner = RulesScanner(Source("<pattern>", text))
    pattern = PatternReader(scanner, rules.definitions).whole()
    if scanner.peek():
        raise scanner.expected("the end of the pattern", "Check the brackets and operators.")
    return pattern, scanner.mentions()


def _file(path: Path, named_at: Location | None = None) -> Source:
    source = Source.read(path, named_at)
    try:
        unread.refuse(source)
    except InputError as error:
        raise InputError(error.message, named_at, error.hint) from None
    return source


def _shipped(name: str) -> Path:
    return shipped_path("grammar", "local", f"{name}.rules")


def _read(source: Source, path: Path | None) -> Rules:
    rules = Rules({}, {}, [])
    seen = {path.resolve()} if path else set()
    files = [(RulesScanner(source), path.parent if path else Path())]
    size = 0
    while files:
        scanner, folder = files[-1]
        if not scanner.peek():
            files.pop()
            rules.mentions.extend(_mentions(scanner))
            continue
        start = scanner.position
        keyword = scanner.name()
        if keyword == "version":
            _check_version(scanner)
        elif keyword == "include":
            named_at = scanner.source.locate(scanner.position)
            included = _included(scanner, folder)
            _include(included, named_at, seen, files)
        elif keyword == "let":
            name = _new_name(scanner, rules.definitions, "definition", "=")
            rules.definitions[name] = PatternReader(scanner, rules.definitions).part()
        elif keyword == "forbid":
            name = _new_name(scanner, rules.forbidden, "rule", ":")
            rules.forbidden[name] = PatternReader(scanner, rules.definitions).whole()
            size += len(rules.forbidden[name].positions)
            if size > _MOST_POSITIONS:
                raise scanner.source.error(
                    start,
                    f"the rules have over {_MOST_POSITIONS:,} words, with definitions written out",
                    "Split them into files, and filter with one after the other.",
                )
        else:
            scanner.position = start
            raise scanner.expected("'forbid', 'let' or 'include'", _STATEMENTS)
        scanner.expect(";", "End each rule and definition with a semicolon.")
    return rules


def _mentions(scanner: RulesScanner) -> list[Mention]:
    """The shipped rules spell their codes right, and a smaller dictionary need not have all."""
    is_shipped = any(scanner.source.name == str(_shipped(name)) for name in SHIPPED)
    return [
        each for each in scanner.mentions() if not (is_shipped and each.feature in (POS, CODES))
    ]


def _check_version(scanner: RulesScanner) -> None:
    start = scanner.position
    if scanner.name() != str(VERSION):
        raise scanner.source.error(
            start,
            f"this cdlogic reads only version {VERSION} of the notation",
            f"Write 'version {VERSION};', or upgrade cdlogic.",
        )


def _included(scanner: RulesScanner, folder: Path) -> Path:
    start = scanner.position
    if (file := scanner.quoted()) is not None:
        return folder / file
    if (name := scanner.name()) in SHIPPED:
        return _shipped(name)
    scanner.position = start
    raise scanner.expected(
        f"a file in quotes, or {' or '.join(SHIPPED)}", 'Write it as in: include "mine.rules";'
    )


def _include(
    path: Path, named_at: Location, seen: set[Path], files: list[tuple[RulesScanner, Path]]
) -> None:
    """A file is read once, however often it is named."""
    source = _file(path, named_at)
    if path.resolve() not in seen:
        seen.add(path.resolve())
        files.append((RulesScanner(source), path.parent))


def _new_name(
    scanner: RulesScanner, taken: dict[str, SequencePattern], what: str, sign: str
) -> str:
    start = scanner.position
    name = scanner.name()
    if name is None:
        raise scanner.expected(f"a name for the {what}", _STATEMENTS)
    if name in taken or name in KEYWORDS:
        problem = (
            f"there is already a {what} '{name}'" if name in taken else f"'{name}' is a keyword"
        )
        raise scanner.source.error(start, problem, "Choose another name.")
    scanner.expect(sign, _STATEMENTS)
    return name

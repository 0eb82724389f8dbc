"""An author's answers to `cdlogic ask`, for any number of sentences, as JSON. See docs/ask.md."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from cdlogic.analysis.questions.naming import NamedClaim, NamedFact, Tokens
from cdlogic.errors import InputError
from cdlogic.formats.destination import write_file
from cdlogic.source import Source, normalize

FORMAT, VERSION = "cdlogic decisions", 1
CHOOSE, EXCLUDE, REJECT, SKIP = ACTIONS = "choose", "exclude", "reject", "skip"
_HINT = "Give a file that cdlogic ask wrote, or a new name."


class Stored(NamedTuple):
    """A decision as a file keeps it: one of the `ACTIONS`, taken on some items of a question.

    `cases` has the claims of each of those items. Their spans are in `tokens`.
    """

    action: str
    kind: str
    prompt: str
    text: str
    cases: tuple[tuple[NamedClaim, ...], ...]
    tokens: Tokens


Decisions = Mapping[str, Sequence[Stored]]
"""By the `key` of their sentence."""


def key(text: str) -> str:
    """The spelling under which a sentence is filed: in NFC, with single spaces."""
    return " ".join(normalize(text).split())


def load(path: str | os.PathLike[str]) -> Decisions:
    """The decisions in a file. Callers share the result, so they must not change it."""
    return _remembered(str(path), Source.read(Path(path)).data)


@lru_cache(maxsize=1)
def _remembered(name: str, data: bytes) -> Decisions:
    """A run over many sentences asks for the same file for each."""
    return _DecisionsReader(Source(name, data)).read()


def loads(text: str) -> Decisions:
    """The decisions in a text."""
    return _DecisionsReader(Source("<decisions>", text)).read()


def dump(decisions: Decisions, path: str | os.PathLike[str]) -> None:
    """Writes what `dumps` gives, atomically."""
    try:
        write_file(Path(path), dumps(decisions).encode(errors="backslashreplace"))
    except InputError as error:
        raise InputError(error.message, hint="Name a file that can be written.") from None


def dumps(decisions: Decisions) -> str:
    """The JSON text, with a line for each decision, so that files compare and merge well."""
    sentences = [
        f'\n {{"input": {_json(text)}, "tokens": {_json(tokens)}, "decisions": ['
        + ",".join(f"\n  {_json(_record(each))}" for each in run)
        + "]}"
        for text, own in decisions.items()
        for tokens, run in groupby(own, key=lambda each: each.tokens)
    ]
    head = f'"format": "{FORMAT}", "version": {VERSION}'
    return f'{{{head}, "sentences": [{",".join(sentences)}\n]}}\n'


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _record(decision: Stored) -> dict[str, object]:
    record = decision._asdict()
    del record["tokens"]
    return record | {"cases": [[claim._asdict() for claim in case] for case in decision.cases]}


_Check = Callable[[Any], bool]


def _text(value: object) -> bool:
    return isinstance(value, str)


def _number(value: object) -> bool:
    return type(value) is int and value >= 0


def _list(check: _Check = lambda _: True) -> _Check:
    return lambda value: isinstance(value, list) and all(map(check, value))


def _row(*checks: _Check) -> _Check:
    def holds(value: Any) -> bool:
        is_row = isinstance(value, list) and len(value) == len(checks)
        return is_row and all(check(each) for check, each in zip(checks, value, strict=True))

    return holds


_SPAN = _row(_number, _number)
_OF_SOME_FACTS: dict[str, dict[str, _Check]] = {
    **{kind: {} for kind in ("word", "phrase", "category", "entry", "rule", "use")},
    "part": {"part": _SPAN},
    "split": {"at": _number, "daughters": _number},
    "alternative": {"choice": _text, "alternative": _text},
    "feature": {"value": _text, "literal": lambda value: isinstance(value, bool)},
}
_OF_EVERY_FACT: dict[str, _Check] = {
    "fact": lambda value: _text(value) and value in _OF_SOME_FACTS,
    "span": _SPAN,
    "words": _text,
    "name": _text,
}
_OPTIONAL: dict[str, _Check] = {
    "outline": _text,
    "within": _SPAN,
    **dict.fromkeys(("ends", "ranks", "path"), _list(_number)),
}
_SENTENCE = {"input": _text, "tokens": _list(_row(_number, _number, _text)), "decisions": _list()}
_DECISION: dict[str, _Check] = {
    "action": lambda value: value in ACTIONS,
    **dict.fromkeys(("kind", "prompt", "text"), _text),
    "cases": lambda value: bool(value) and _list(lambda case: bool(case) and _list()(case))(value),
}


class _DecisionsReader:
    """Checks the JSON record by record, and locates a fault at its sentence or decision."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._at = 0

    def read(self) -> Decisions:
        found: dict[str, list[Stored]] = {}
        sentences_at, decisions_at = self._offsets("input"), self._offsets("action")
        for sentence in self._sentences():
            self._at = next(sentences_at, self._at)
            self._check(sentence, "sentence", _SENTENCE)
            tokens = tuple(map(tuple, sentence["tokens"]))
            for record in sentence["decisions"]:
                self._at = next(decisions_at, self._at)
                found.setdefault(key(sentence["input"]), []).append(self._stored(record, tokens))
        return found

    def _offsets(self, name: str) -> Iterator[int]:
        """The JSON parser keeps no places, but every record has one key that no other has."""
        return (match.start() for match in re.finditer(rf'"{name}"\s*:', self._source.text))

    def _sentences(self) -> list[Any]:
        source = self._source
        if not source.text.strip():
            return []
        try:
            whole = json.loads(source.text)
        except json.JSONDecodeError as error:
            raise source.error(error.pos, f"this is not JSON: {error.msg}", _HINT) from None
        except (ValueError, RecursionError):  # a number or a nesting past Python's limits
            whole = None
        if not isinstance(whole, dict) or whole.get("format") != FORMAT:
            raise source.error(0, "this is not a file of decisions", _HINT)
        self._check(whole, "file", {"version": _number})
        if whole["version"] != VERSION:
            message = f"this file has version {whole['version']}, and cdlogic reads {VERSION}"
            raise source.error(next(self._offsets("version"), 0), message, "Upgrade cdlogic.")
        self._check(whole, "file", {"sentences": _list()})
        return list(whole["sentences"])

    def _stored(self, record: Any, tokens: Tokens) -> Stored:
        self._check(record, "decision", _DECISION)
        cases = tuple(tuple(map(self._claim, case)) for case in record["cases"])
        action, kind, prompt, text = (record[name] for name in Stored._fields[:4])
        return Stored(action, kind, prompt, text, cases, tokens)

    def _claim(self, record: Any) -> NamedClaim:
        self._check(record, "claim", dict.fromkeys(NamedClaim._fields, _list()))
        return NamedClaim(*(tuple(map(self._fact, record[side])) for side in NamedClaim._fields))

    def _fact(self, record: Any) -> NamedFact:
        self._check(record, "fact", _OF_EVERY_FACT)
        given = {name: check for name, check in _OPTIONAL.items() if name in record}
        self._check(record, "fact", _OF_SOME_FACTS[record["fact"]] | given)
        return dict(record)

    def _check(self, record: Any, what: str, checks: Mapping[str, _Check]) -> None:
        for name, check in checks.items():
            if not isinstance(record, dict) or name not in record or not check(record[name]):
                message = f'a {what} here has no usable "{name}"'
                raise self._source.error(self._at, message, "Mend it, or delete the decision.")

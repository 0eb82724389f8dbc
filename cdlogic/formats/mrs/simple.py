"""SimpleMRS, read here so that errors are located, and written by PyDelphin.

PyDelphin has strings only for CARG. One in another role is kept with its quotes, as a variable's
name, and so is written as it should be.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from delphin import predicate
from delphin.lnk import Lnk
from delphin.mrs import CONSTANT_ROLE, EP, INTRINSIC_ROLE, MRS, HCons, ICons

from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.tsdb import LocatedField
from cdlogic.source import Source

# PyDelphin writes `_run_verb` without quotes, but then reads it as `_run_v` and `erb`.
_READ_BACK_WHOLE = re.compile(r"[^_].*|_[^\s_]+_[nvajrscpqxud](_[^\s_]+)?")
_LNK = r"<(?:-?[0-9]{1,18}[:#]-?[0-9]{1,18}|@[0-9]{1,18}|[0-9]{1,18}(?: +[0-9]{1,18})*+)>"
_TOKEN = re.compile(
    r'''\s*+([^\s:<>\[\]"_][^\s:<>\[\]"]*+:?|[\[\]>]|"(?:[^"\\\n]++|\\.)*+"'''
    rf"|_(?:[^\s<]++|(?!{_LNK})<)*+|{_LNK}|\S)"
)
_VARIABLE = re.compile(r"[-\w]*[^\s\d]\d{1,18}")
_ESCAPE = re.compile(r"\\(.)")
_PARTS = ("TOP", "LTOP", "INDEX", "RELS", "HCONS", "ICONS")
_END = " "  # stands after the last token
_NO_NAME = '[]<>:" '  # what a name cannot start with
_SHAPE = "An MRS is as in [ TOP: h0 INDEX: e2 RELS: < [ _rain_v_1 LBL: h1 ARG0: e2 ] > ]."

_plain_predicate = lru_cache(1 << 12)(predicate.normalize)


def quoted(string: str) -> str:
    """A string in quotes, with SimpleMRS's escapes."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", string) + '"'


def dumps(mrs: MRS, indent: bool = False) -> str:
    """An MRS as SimpleMRS that reads back as the same, on one line unless `indent`."""
    from delphin.codecs import simplemrs

    text: str = simplemrs.encode(mrs, indent=indent)
    for name in {relation.predicate for relation in mrs.rels}:
        if not _READ_BACK_WHOLE.fullmatch(name):
            bare = rf"(?<=\[ ){re.escape(name)}(?=<| LBL:)"
            text = quoted(name).join(re.split(bare, text))
    return text


def loads(text: str) -> MRS:
    """The MRS of a text. Raises a located `InputError` unless the text is exactly one."""
    return _SimpleMrsReader(text).mrs()


def located(error: InputError, text: str, owner: int | str, word: str | None) -> InputError:
    """An error about an MRS that was read, placed in its text.

    `owner` is a relation's rank or a variable, and `word` one of its roles or properties.
    """
    tokens = [token.lower() for token in _TOKEN.findall(text)]
    if isinstance(owner, int):
        starts = [at for at, token in enumerate(tokens) if token == "lbl:"][owner:]
    else:
        starts = [at for at, token in enumerate(tokens) if token == owner.lower()]
    found = [
        at
        for start in starts
        if word and (isinstance(owner, int) or tokens[start + 1] == "[")
        for at in _at_one_depth(tokens, start + 2)
        if tokens[at] == f"{word.lower()}:"
    ]
    places = [*found, *starts]
    return _error(text, places[0] if places else 0, error.message, error.hint)


def _at_one_depth(tokens: Sequence[str], start: int) -> list[int]:
    """The places from `start` to the end of its brackets, without those in further brackets."""
    depth, places = 0, []
    for at in range(start, len(tokens)):
        depth += (tokens[at] == "[") - (tokens[at] == "]")
        if depth < 0:
            break
        places += [] if depth else [at]
    return places


def _error(text: str, rank: int, message: str, hint: str) -> InputError:
    """The error at a token. In a field of a profile, it is at that field."""
    if isinstance(text, LocatedField):
        hint = "Write the profile again, or compare only the counts with --no-mrs."
        return InputError(message, text.location, hint)
    source = Source("<text>", text)
    token = next(islice(_TOKEN.finditer(source.text), rank, None), None)
    return source.error(token.start(1) if token else len(source.text.rstrip()), message, hint)


class _SimpleMrsReader:
    """Reads one MRS. Tokens are plain strings, whose offsets are found again only for an error."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens: list[str] = [*_TOKEN.findall(text.removeprefix("\ufeff").rstrip()), _END]
        self._at = 0
        self._variables: dict[str, dict[str, str]] = {}

    def _fault(self, at: int, message: str, hint: str = _SHAPE) -> InputError:
        return _error(self._text, at, f"this is not SimpleMRS: {message}", hint)

    def _expected(self, wanted: str) -> InputError:
        token = self._tokens[self._at]
        found = {_END: "the text ends", '"': "this string is not closed"}.get(token)
        return self._fault(self._at, f"expected {wanted}, but {found or f'found {token[:40]!r}'}")

    def _skip(self, token: str, wanted: str) -> None:
        if self._tokens[self._at] != token:
            raise self._expected(wanted)
        self._at += 1

    def _name(self, wanted: str) -> str:
        token = self._tokens[self._at]
        if token[0] in _NO_NAME or token[-1] == ":":
            raise self._expected(wanted)
        self._at += 1
        return token.lower()

    def _string(self) -> str | None:
        """The next token as it is written, if that is a string."""
        token = self._tokens[self._at]
        if token[0] != '"' or token == '"':
            return None
        self._at += 1
        return token

    def _lnk_and_surface(self) -> tuple[Lnk | None, str | None]:
        token, lnk = self._tokens[self._at], None
        if token[0] == "<" and token != "<":
            self._at += 1
            lnk = Lnk(token)
        surface = self._string()
        return lnk, surface and _unquoted(surface)

    def mrs(self) -> MRS:
        self._skip("[", "the [ that starts an MRS")
        lnk, surface = self._lnk_and_surface()
        parts: dict[str, Any] = {}
        while (token := self._tokens[self._at])[-1] == ":":
            name = token[:-1].upper()
            if name not in _PARTS:
                hint = did_you_mean(name, _PARTS, "It has TOP, INDEX, RELS, HCONS and ICONS.")
                raise self._fault(self._at, f"an MRS has no part {name}", hint)
            if (name := name.removeprefix("L")) in parts:
                raise self._fault(self._at, f"{name} is given twice", "Is a ] missing before it?")
            self._at += 1
            parts[name] = self._part(name)
        self._skip("]", "a part such as RELS: or the ] that ends the MRS")
        if self._tokens[self._at] != _END:
            raise self._fault(self._at, "the MRS has ended before this", "Check its brackets.")
        top, index, rels, hcons, icons = map(parts.get, ("TOP", *_PARTS[2:]))
        return MRS(top, index, rels, hcons, icons, self._variables, lnk, surface)

    def _part(self, name: str) -> object:
        if name in ("TOP", "INDEX"):
            return self._variable()
        self._skip("<", f"the < that starts {name}")
        items: list[object] = []
        if name == "RELS":
            while self._tokens[self._at] == "[":
                items.append(self._relation())
            self._skip(">", "a relation or the > that ends RELS")
            return items
        while self._tokens[self._at] != ">":
            left, at = self._variable(f"a constraint or the > that ends {name}"), self._at
            kind, right = self._name("the kind of a constraint"), self._variable()
            try:
                items.append((HCons if name == "HCONS" else ICons)(left, kind, right))
            except ValueError:
                message = f"'{kind}' is no kind of handle constraint"
                raise self._fault(at, message, "Write one as in h0 qeq h1.") from None
        self._at += 1
        return items

    def _relation(self) -> EP:
        tokens = self._tokens
        self._at += 1
        string = self._string()
        name = _unquoted(string) if string else self._name("a predicate")
        lnk, surface = self._lnk_and_surface()
        if tokens[self._at].upper() != "LBL:":
            raise self._expected("LBL:")
        self._at += 1
        label = self._variable()
        roles: dict[str, str] = {}
        while (token := tokens[self._at])[-1] == ":" and token != ":":
            role, at = token[:-1].upper(), self._at
            if role in roles or role == "LBL":
                raise self._fault(at, f"{name} has {role} twice", "Is a ] missing before it?")
            self._at += 1
            string = self._string()
            if role != CONSTANT_ROLE:
                roles[role] = string or self._variable()
            elif string:
                roles[role] = _unquoted(string)
            else:
                raise self._expected("a string in double quotes")
            if role == INTRINSIC_ROLE and not _VARIABLE.fullmatch(roles[role]):
                self._at = at + 1
                raise self._expected("a variable such as x3")
        self._skip("]", f"a role or the ] that ends {name}")
        return EP(_plain_predicate(name), label, roles, lnk, surface)

    def _variable(self, wanted: str = "a variable") -> str:
        name, tokens = self._name(wanted), self._tokens
        properties = self._variables.setdefault(name, {})
        if tokens[self._at] == "[":
            self._at += 1
            if tokens[self._at][-1] not in ":]":
                self._name("the sort of a variable")
            while (token := tokens[self._at])[-1] == ":" and token != ":":
                key = token[:-1].upper()
                self._at += 1
                value = self._string() or self._name(f"the value of {key}")
                if properties.setdefault(key, value) != value:
                    message = f"{name} has both {properties[key]} and {value} for {key}"
                    raise self._fault(self._at - 1, message, "Give a variable's properties once.")
            self._skip("]", f"a property or the ] that ends those of {name}")
        return name


def _unquoted(string: str) -> str:
    return _ESCAPE.sub(r"\1", string[1:-1]) if "\\" in string else string[1:-1]

"""SimpleMRS, through PyDelphin.

PyDelphin has strings only for CARG. One in another role is kept with its quotes, as a variable's
name, and so is written as it should be.
"""

import re

from delphin.codecs import simplemrs
from delphin.exceptions import PyDelphinException
from delphin.mrs import CONSTANT_ROLE, MRS

from cdlogic.errors import InputError
from cdlogic.formats.tsdb import LocatedField

# PyDelphin writes `_run_verb` without quotes, but then reads it as `_run_v` and `erb`.
_READ_BACK_WHOLE = re.compile(r"[^_].*|_[^\s_]+_[nvajrscpqxud](_[^\s_]+)?")
_ROLE_OR_STRING = re.compile(r'(?:(?<!\S)([^\s":]++):\s*+)?("(?:[^"\\]|\\.)*+")')


def quoted(string: str) -> str:
    """A string in quotes, with SimpleMRS's escapes."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", string) + '"'


def dumps(mrs: MRS, indent: bool = False) -> str:
    """An MRS as SimpleMRS that reads back as the same, on one line unless `indent`."""
    text: str = simplemrs.encode(mrs, indent=indent)
    for name in {relation.predicate for relation in mrs.rels}:
        if not _READ_BACK_WHOLE.fullmatch(name):
            bare = rf"(?<=\[ ){re.escape(name)}(?=<| LBL:)"
            text = quoted(name).join(re.split(bare, text))
    return text


def loads(text: str) -> MRS:
    """The MRS of a text. An error is located if the text is a field of a profile."""
    strings: dict[str, str] = {}

    def stand_in(found: re.Match[str]) -> str:
        if (found[1] or CONSTANT_ROLE).upper() == CONSTANT_ROLE:
            return found[0]
        return f"{found[1]}: {strings.setdefault(found[2], f'string-{len(strings)}')}"

    try:
        mrs = simplemrs.decode(_ROLE_OR_STRING.sub(stand_in, text))
    except (PyDelphinException, ValueError, StopIteration):
        raise InputError(
            f"this is not SimpleMRS: {text[:60]}",
            text.location if isinstance(text, LocatedField) else None,
            "Write the profile again, or compare only the counts with --no-mrs.",
        ) from None
    for string, name in strings.items():
        mrs.variables[string] = mrs.variables.pop(name, {})
        for relation in mrs.rels:
            relation.args.update({role: string for role, v in relation.args.items() if v == name})
    return mrs

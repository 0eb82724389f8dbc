"""SimpleMRS, through PyDelphin."""

import re

from delphin.codecs import simplemrs
from delphin.exceptions import PyDelphinException
from delphin.mrs import MRS

from cdlogic.errors import InputError
from cdlogic.formats.tsdb import Cell

# PyDelphin writes `_run_verb` without quotes, but then reads it as `_run_v` and `erb`.
_READ_BACK_WHOLE = re.compile(r"[^_].*|_[^\s_]+_[nvajrscpqxud](_[^\s_]+)?")


def dumps(mrs: MRS, indent: bool = False) -> str:
    text: str = simplemrs.encode(mrs, indent=indent)
    for name in {relation.predicate for relation in mrs.rels}:
        if not _READ_BACK_WHOLE.fullmatch(name):
            quoted = '"' + name.replace("\\", "\\\\") + '"'
            bare = rf"(?<=\[ ){re.escape(name)}(?=<| LBL:)"
            text = quoted.join(re.split(bare, text))
    return text


def loads(text: str) -> MRS:
    try:
        return simplemrs.decode(text)
    except (PyDelphinException, ValueError, StopIteration):
        raise InputError(
            f"this is not SimpleMRS: {text[:60]}",
            text.location if isinstance(text, Cell) else None,
            "Write the profile again, or compare only the counts with --no-mrs.",
        ) from None

"""Unitex's files that are not read, and what to do with each."""

import re
from contextlib import suppress
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.source import Source

_AS_RULES = "docs/local-grammars.md gives the notation, and what stands for each of Unitex's masks."
_FST2 = (
    "a compiled Unitex graph (.fst2)",
    "For inflection, give the folder of the .grf files that it came from. Write a local grammar as "
    f"--rules or as a pattern for --find, and a dictionary graph as DELAF lines. {_AS_RULES}",
)
_ELAG = (
    "an ELAG rule of Unitex",
    "Write the sequences that it rules out as 'forbid NAME: PATTERN;' in a file for --rules, or "
    f"use --rules fr. {_AS_RULES}",
)
_GRAPH = (
    "a Unitex graph (.grf)",
    "Only inflection graphs are read: give their folder to `cdlogic inflect`. Write a local "
    "grammar as a pattern for --find, or as 'forbid NAME: PATTERN;' in a file for --rules. "
    + _AS_RULES,
)
_TFST = ("a Unitex text automaton (.tfst)", "Make the lattice from its text, with --dictionary.")
_BY_SUFFIX = {".fst2": _FST2, ".grf": _GRAPH, ".elg": _ELAG, ".rul": _ELAG, ".tfst": _TFST}
_BY_START = (
    (r"\s*#Unigraph\s", _GRAPH),
    (r"[0-9d][0-9]{9}\n-1 ", _FST2),
    (r"[0-9]{10}\n\$1\n", _TFST),
    (r"(?:\t.*\n)*+<.*\.elg>\n", _ELAG),  # compiled rules
    (r"(?:.*\.grf\n)++\s*\Z", _ELAG),  # a list of rules
)
_INF = r"[0-9]{10}\n[^\n]*\."
SUFFIXES = (*_BY_SUFFIX, ".lst", ".inf")


def refuse(source: Source) -> None:
    """Raises, with advice, if this is such a file. Its name counts only if it is not text."""
    path = Path(source.name)
    text, kind = "", _BY_SUFFIX.get(path.suffix.lower())
    with suppress(InputError):
        text = source.text
        kind = next((kind for start, kind in _BY_START if re.match(start, text)), None)
    if kind and (path.suffix.lower() == ".elg" or ("<!>" in text and "<=>" in text)):
        kind = _ELAG
    if kind:
        raise InputError(f"{path} is {kind[0]}, which is not read here", hint=kind[1])
    if re.match(_INF, text):
        binary = path.with_suffix(".bin")
        hint = "Give that" if binary.exists() else "Get that too, put it beside this, and give it"
        message = f"{path} has only the codes of a compiled dictionary, whose words are in {binary}"
        raise InputError(message, hint=f"{hint} as the dictionary.")


def refuse_path(path: str | Path) -> None:
    """As `refuse`, for an argument that may be no file at all. Only known suffixes are tried."""
    if str(path).lower().endswith(SUFFIXES):
        with suppress(OSError, ValueError):
            refuse(Source(str(path), Path(path).read_bytes()))

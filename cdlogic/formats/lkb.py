"""The LKB's scripts. They are Lisp programs, so an ACE config has to stand in for one."""

import re
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.source import Source

_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*+")|;[^\n]*|\#\|.*?(?:\|\#|\Z)', re.S)
_SIGN = re.compile(r"^[ \t]*\((?:read-tdl-|read-cached-|lkb-load-lisp|load-lkb-)", re.M | re.I)
_CALL_OR_FILE = re.compile(r'\(((?:read|load|lkb-load)-[\w-]+)|"([^"\n]+)\.tdl"', re.I)
# By a part of the name of the function that reads a file, the first that fits.
_ENVIRONMENTS = {
    "type": ":type",
    "lex-rule": ":instance :status lex-rule",
    "morph": ":instance :status lex-rule",
    "lex": ":instance :status lex-entry",
    "grammar": ":instance :status rule",
    "parse-node": ":instance :status tree-node-label",
    "psort": ":instance",
    "start": ":instance",
}
_CONFIG = """\
    grammar-top := "../top.tdl".
    parsing-roots := root.
    orth-path := STEM.
    deleted-daughters := ARGS HEAD-DTR NON-HEAD-DTR DTR."""


def is_script(text: str) -> bool:
    """Whether a text calls the functions with which the LKB loads a grammar."""
    return bool(_SIGN.search(text))


def config_for(script: Path) -> Path:
    """The config of the grammar that a script loads. Without one, the error says what to write."""
    home = script.parent
    if home.resolve().name.lower() == "lkb":
        home = home.parent if home.name.lower() == "lkb" else home / ".."
    for config in (home / "ace" / "config.tdl", home / "config.tdl"):
        if config.is_file():
            return config
    hint = (
        f"Write {home / 'ace' / 'config.tdl'}, with the names that the LKB's globals give:\n"
        f"{_CONFIG}\nand {home / 'top.tdl'}, with paths from there:\n{_top_file(script)}"
    )
    raise InputError(f"{script} is an LKB script, and scripts are not read", hint=hint)


def _top_file(script: Path) -> str:
    code = _COMMENT.sub(lambda found: found[1] or "", Source.read(script).text)
    includes: dict[str, list[str]] = {}
    environment = None
    for call, name in _CALL_OR_FILE.findall(code):
        if call:
            environment = next((e for part, e in _ENVIRONMENTS.items() if part in call.lower()), "")
        elif environment:
            includes.setdefault(environment, []).append(f':include "{name}".')
    return "\n".join(
        f"    {line}"
        for each, lines in (includes or {":type": [':include "types".']}).items()
        for line in (f":begin {each}.", *lines, f":end {each.split()[0]}.")
    )

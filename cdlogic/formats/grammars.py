"""Finds a grammar by name or path, and compiles it or takes it from the cache."""

import re
from contextlib import suppress
from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.errors import InputError
from cdlogic.formats import cache
from cdlogic.formats.shipped import shipped_path
from cdlogic.grammar.description import Description, TypedDescription
from cdlogic.grammar.grammar import CompiledGrammar
from cdlogic.limits import Limits
from cdlogic.source import Source

SHIPPED = ("de", "en", "fr")
FORMATS = ("cfg", "fcfg", "pcfg", "tdl")
_SCRIPT = "LKB script"
_WHAT_A_GRAMMAR_IS = (
    "Give a .cfg, .pcfg, .fcfg or .tdl file, a folder with a config.tdl or an ace/config.tdl, "
    f"or one of {', '.join(SHIPPED)}."
)
# These are compiled on use, since nearly every grammar has an extension that says its format.
_TDL_STATEMENT = r"(?mi)^[ \t]*+(?:[^\s;#'\"]++[ \t]*+:[=<+]|:(?:begin|include)\b)"
_PRODUCTION = r"(?m)^[ \t]*+(?:[\w/?\[(][^\n]*?->|%[ \t]*start\b)"
_WORD_OR_COMMENT = r"""'[^'\n]*'|"[^"\n]*"|#[^\n]*"""
_PROBABILITY = r"\[[\d.]+\]"


def shipped_folder(name: str) -> Path:
    """The folder of one of the `SHIPPED` grammars."""
    return shipped_path("grammar", name)


def find(grammar: str | Path) -> Path:
    """The file that a grammar starts at, given a file, a folder or a shipped name.

    A shipped name wins over a folder of that name, which `./fr` still reaches.
    """
    path = (
        shipped_folder(grammar)
        if isinstance(grammar, str) and grammar in SHIPPED
        else Path(grammar)
    )
    try:
        if path.is_dir():
            path = _first_file(path)
        if format_of(path) == _SCRIPT:
            from cdlogic.formats import lkb

            return lkb.config_for(path)
    except OSError as error:
        raise InputError(
            f"cannot read {grammar}: {error.strerror}", hint=_WHAT_A_GRAMMAR_IS
        ) from None
    return path


def _first_file(folder: Path) -> Path:
    for name in ("config.tdl", "ace/config.tdl", "lkb/script", "script"):
        if (folder / name).is_file():
            return folder / name
    raise InputError(f"the folder {folder} holds no config.tdl", hint=_WHAT_A_GRAMMAR_IS)


def format_of(path: Path) -> str:
    """A grammar file's format, by its extension or else by its content."""
    if (extension := path.suffix.lower()[1:]) in FORMATS:
        return extension
    if not path.exists():
        raise InputError(f"{path} does not exist", hint=_WHAT_A_GRAMMAR_IS)
    from cdlogic.formats import lkb

    text = ""
    if path.is_file():  # a pipe could not be read again
        source = Source.read(path)
        with suppress(InputError):  # it is no text
            text = source.text
    if found := _SCRIPT if lkb.is_script(text) else _guessed_format(text):
        return found
    raise InputError(f"{path} is not a grammar", hint=_WHAT_A_GRAMMAR_IS)


def _guessed_format(text: str) -> str | None:
    """`tdl`, `cfg`, `pcfg` or `fcfg`; None if the text looks like none of them."""
    # Either may hold a line like the other's, in a comment or a string.
    statements = len(re.findall(_TDL_STATEMENT, text))
    productions = len(re.findall(_PRODUCTION, text))
    if statements >= productions:
        return "tdl" if statements else None
    rest, probabilities = re.subn(_PROBABILITY, "", re.sub(_WORD_OR_COMMENT, "", text))
    if any(mark in rest for mark in "[?("):
        return "fcfg"
    return "pcfg" if probabilities else "cfg"


def load(grammar: str | Path, limits: Limits, use_cache: bool = True) -> CompiledGrammar:
    """The compiled grammar of a file, a folder or a shipped name, from the cache if it is there."""
    path = find(grammar)
    with collector_paused(lasting=True):
        compiled = cache.load(path, limits.nesting) if use_cache else None
        if compiled is None:
            try:
                compiled = _compile(path, format_of(path), limits)
            except InputError as error:
                _point_to_config(error, path)
                raise
            if use_cache:
                cache.store(path, limits.nesting, compiled)
    return compiled


def _point_to_config(error: InputError, path: Path) -> None:
    """A .tdl file that does not load alone may be just one of a grammar's files."""
    configs = [path.parent / "config.tdl", path.parent / "ace" / "config.tdl"]
    if path.suffix == ".tdl" and path.name != "config.tdl":
        for config in filter(Path.is_file, configs):
            advice = f"If {path.name} is only a part of the grammar, give {config} in its place."
            error.hint = f"{error.hint}\n{advice}".lstrip()
            error.args = error.message, error.location, error.hint
            return


def loads(text: str, format: str, limits: Limits) -> CompiledGrammar:
    """The compiled grammar of a text in one of the `FORMATS`. It is not cached."""
    if format not in FORMATS:
        raise InputError(f"unknown format '{format}'", hint=f"Use one of {', '.join(FORMATS)}.")
    with collector_paused():
        return _compile(text, format, limits)


def _compile(origin: Path | str, format: str, limits: Limits) -> CompiledGrammar:
    return compile_description(read(origin, format, limits))


def read(origin: Path | str, format: str, limits: Limits) -> Description:
    """What a file or a text says, as a description that is not yet compiled."""
    # Imported here, since a cached grammar needs neither a reader nor a compiler.
    if format == "tdl":
        from cdlogic.formats import tdl

        if isinstance(origin, Path):
            return tdl.load(origin, limits)
        return tdl.loads(origin, limits=limits)
    from cdlogic.formats import fcfg

    source = Source.read(origin) if isinstance(origin, Path) else Source("<text>", origin)
    return fcfg.read(source, format, limits)


def compile_description(description: Description) -> CompiledGrammar:
    """Compiles what `read` gave, with the compiler for its kind of grammar."""
    if isinstance(description, TypedDescription):
        from cdlogic.grammar.typed import compile_typed

        return compile_typed(description)
    from cdlogic.grammar.untyped import compile_untyped

    return compile_untyped(description)

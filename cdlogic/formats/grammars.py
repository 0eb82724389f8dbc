"""Finds a grammar by name or path, and compiles it or takes it from the cache."""

from pathlib import Path

from cdlogic.collector import collector_paused
from cdlogic.errors import InputError
from cdlogic.formats import cache
from cdlogic.formats.shipped import shipped_path
from cdlogic.grammar.grammar import Grammar
from cdlogic.limits import Limits

SHIPPED = ("de", "en", "fr")
_FORMATS = ("cfg", "fcfg", "tdl")
_WHAT_A_GRAMMAR_IS = (
    "Give a .cfg, .fcfg or .tdl file, a folder with a config.tdl or an ace/config.tdl, "
    f"or one of {', '.join(SHIPPED)}."
)


def shipped_folder(name: str) -> Path:
    return shipped_path("grammar", name)


def find(grammar: str | Path) -> Path:
    """A shipped name wins over a folder of that name, which `./fr` still reaches."""
    path = (
        shipped_folder(grammar)
        if isinstance(grammar, str) and grammar in SHIPPED
        else Path(grammar)
    )
    try:
        if not path.is_dir():
            if path.suffix.lower()[1:] not in _FORMATS:
                problem = "is not a grammar" if path.exists() else "does not exist"
                raise InputError(f"{grammar} {problem}", hint=_WHAT_A_GRAMMAR_IS)
            return path
        for config in (path / "config.tdl", path / "ace" / "config.tdl"):
            if config.is_file():
                return config
    except OSError as error:
        raise InputError(
            f"cannot read {grammar}: {error.strerror}", hint=_WHAT_A_GRAMMAR_IS
        ) from None
    raise InputError(f"the folder {grammar} holds no config.tdl", hint=_WHAT_A_GRAMMAR_IS)


def load(grammar: str | Path, limits: Limits, use_cache: bool = True) -> Grammar:
    path = find(grammar)
    with collector_paused(lasting=True):
        compiled = cache.load(path, limits.nesting) if use_cache else None
        if compiled is None:
            compiled = _compile(path, path.suffix.lower()[1:], limits)
            if use_cache:
                cache.store(path, limits.nesting, compiled)
    return compiled


def loads(text: str, format: str, limits: Limits) -> Grammar:
    if format not in _FORMATS:
        raise InputError(f"unknown format '{format}'", hint=f"Use one of {', '.join(_FORMATS)}.")
    with collector_paused():
        return _compile(text, format, limits)


def _compile(origin: Path | str, format: str, limits: Limits) -> Grammar:
    # Imported here, since a cached grammar needs neither a reader nor a compiler.
    if format == "tdl":
        from cdlogic.formats import tdl
        from cdlogic.grammar.typed import compile_typed

        if isinstance(origin, Path):
            return compile_typed(tdl.load(origin, limits))
        return compile_typed(tdl.loads(origin, limits=limits))
    from cdlogic.formats import fcfg
    from cdlogic.grammar.untyped import compile_untyped

    if isinstance(origin, Path):
        return compile_untyped(fcfg.load(origin, limits))
    return compile_untyped(fcfg.loads(origin, features=format == "fcfg", limits=limits))

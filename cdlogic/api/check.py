"""The public face of the lint."""

import os
from pathlib import Path

from cdlogic.analysis.lint.finding import Finding
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.formats import grammars
from cdlogic.limits import Limits

__all__ = ["Finding", "check"]


def check(grammar: str | os.PathLike[str], *, limits: Limits | None = None) -> tuple[Finding, ...]:
    """The likely mistakes in a grammar, by file and line. Takes what `load` takes.

    A grammar that cannot be loaded raises, as it does there.
    """
    # Imported here, since parsing with a cached grammar needs none of them.
    from cdlogic.analysis.lint.run import lint
    from cdlogic.formats import fcfg, tdl
    from cdlogic.parsing.typed import compile_typed
    from cdlogic.parsing.untyped import compile_untyped

    limits = limits or Limits()
    path = grammars.find(grammar if isinstance(grammar, str) else Path(grammar))
    # The cache is of no use: it keeps neither the text's structure nor what the compiler drops.
    with within_python_limits(), collector_paused():
        if path.suffix.lower() == ".tdl":
            typed = tdl.load(path, limits)
            return lint(typed, compile_typed(typed), limits)
        untyped = fcfg.load(path, limits)
        return lint(untyped, compile_untyped(untyped), limits)

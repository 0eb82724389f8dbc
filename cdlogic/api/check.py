"""The public face of the lint."""

from cdlogic.analysis.lint.finding import Finding
from cdlogic.api.arguments import GrammarText, Named, origin_of
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.formats import grammars
from cdlogic.limits import Limits

__all__ = ["Finding", "check"]


def check(
    grammar: Named, *, limits: Limits | None = None, strict: bool = False
) -> tuple[Finding, ...]:
    """The likely mistakes in a grammar, by file and line. Takes what `load` takes or gives.

    The files are read again. A grammar that cannot be loaded raises, as it does there. With
    `strict`, whatever would make a strict load fail has the severity of an error.
    """
    from cdlogic.analysis.lint.run import lint  # which parsing does not need

    limits = limits or Limits()
    origin = origin_of(grammar)
    given, format = (
        origin if isinstance(origin, GrammarText) else (origin, grammars.format_of(origin))
    )
    # The cache is of no use: it keeps neither the text's structure nor what the compiler drops.
    with within_python_limits(), collector_paused():
        description = grammars.read(given, format, limits)
        return lint(description, grammars.compile_description(description), limits, strict)

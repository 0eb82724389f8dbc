"""The public face of the lint."""

from cdlogic.analysis.lint.finding import Finding
from cdlogic.api.arguments import Named, Text, origin_of
from cdlogic.api.guard import within_python_limits
from cdlogic.collector import collector_paused
from cdlogic.limits import Limits

__all__ = ["Finding", "check"]


def check(grammar: Named, *, limits: Limits | None = None) -> tuple[Finding, ...]:
    """The likely mistakes in a grammar, by file and line. Takes what `load` takes or gives.

    The files are read again. A grammar that cannot be loaded raises, as it does there.
    """
    # Imported here, since parsing with a cached grammar needs none of them.
    from cdlogic.analysis.lint.run import lint
    from cdlogic.formats import fcfg, tdl
    from cdlogic.grammar.description import TypedDescription
    from cdlogic.grammar.typed import compile_typed
    from cdlogic.grammar.untyped import compile_untyped

    limits = limits or Limits()
    origin = origin_of(grammar)
    # The cache is of no use: it keeps neither the text's structure nor what the compiler drops.
    with within_python_limits(), collector_paused():
        if not isinstance(origin, Text):
            read = (tdl.load if origin.suffix.lower() == ".tdl" else fcfg.load)(origin, limits)
        elif origin.format == "tdl":
            read = tdl.loads(origin.text, limits=limits)
        else:
            read = fcfg.loads(origin.text, features=origin.format == "fcfg", limits=limits)
        if isinstance(read, TypedDescription):
            return lint(read, compile_typed(read), limits)
        return lint(read, compile_untyped(read), limits)

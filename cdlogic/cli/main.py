"""The `cdlogic` command."""

import io
import sys
import warnings
from typing import Any

import click

from cdlogic.cli.output import report
from cdlogic.cli.parse import parse
from cdlogic.cli.test import test
from cdlogic.cli.unify import unify
from cdlogic.cli.uqt import uqt
from cdlogic.errors import CdlogicError, CdlogicWarning, InputError
from cdlogic.structures.ints import COMPILED
from cdlogic.version import VERSION

_KERNEL = "compiled kernel" if COMPILED else "plain Python kernel, not compiled"
_INTERRUPTED = 130


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", CdlogicWarning)
            warnings.showwarning = lambda message, *_args, **_kwargs: report("warning", message)
            try:
                return super().invoke(ctx)
            except CdlogicError as error:
                report("error", error)
                ctx.exit(2 if isinstance(error, InputError) else 1)
            except KeyboardInterrupt:
                report("error", "interrupted")
                ctx.exit(_INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[parse, test, unify, uqt],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(VERSION, message=f"cdlogic %(version)s ({_KERNEL})")
def cdlogic() -> None:
    """Parse ambiguous language without multiplying the ambiguity out."""
    if not COMPILED:
        report(
            "notice", "the kernel is not compiled, so parsing is slow. Reinstall with a C compiler."
        )


def main() -> None:
    sys.set_int_max_str_digits(0)  # counts are printed whole
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, who does not want it
            setattr(sys, name, io.StringIO())
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        cdlogic(prog_name="cdlogic")
    except OSError as error:  # such as a full disk; click itself deals with a broken pipe
        sys.stdout = io.StringIO()  # or Python would try to flush it again on the way out
        report("error", error.strerror or error)
        sys.exit(2)

"""The `cdlogic` command."""

import atexit
import gc
import io
import sys
import warnings
from importlib import import_module
from typing import TYPE_CHECKING, Any

import click

from cdlogic import COMPILED, CdlogicError, CdlogicWarning, InputError, __version__
from cdlogic.cli import options
from cdlogic.cli.epilogs import epilog
from cdlogic.cli.output import report

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_KERNEL = "compiled kernel" if COMPILED else "plain Python kernel, not compiled"
_INTERRUPTED = 130
_COMMANDS = (
    *("parse", "unify", "test", "uqt", "residue", "why", "check", "factor", "expand"),
    *("lattice", "inflect", "ask", "show", "chart", "train", "generate"),
)
_SHARED_MODULES = {"factor": "rewriting", "expand": "rewriting"}


class _Commands(click.Group):
    """The group of all commands, which turns errors and warnings into messages and exit statuses.

    A command is imported on use, from the module of its name unless it shares one.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"cdlogic.cli.{_SHARED_MODULES.get(cmd_name, cmd_name)}")
        command: click.Command = getattr(module, cmd_name)
        if not any(parameter.name == "quiet" for parameter in command.params):
            options.quiet(command)
            command.epilog = epilog(cmd_name, command.epilog)
        if ctx.resilient_parsing:  # a shell is asking for completions
            import_module("cdlogic.cli.completion").prepare(command)
        return command

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
        """The commands by name alone, since their help would import them all; then the options."""
        from click.shell_completion import CompletionItem

        names = [CompletionItem(name) for name in _COMMANDS if name.startswith(incomplete)]
        return names + click.Command.shell_complete(self, ctx, incomplete)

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
    context_settings={"help_option_names": ["-h", "--help"]},
)
@options.quiet
@click.version_option(__version__, message=f"cdlogic %(version)s ({_KERNEL})")
def cdlogic() -> None:
    """Parse ambiguous language without multiplying the ambiguity out."""


def main() -> None:
    """The entry point: sets up the standard streams, and runs the command."""
    sys.set_int_max_str_digits(0)  # counts are printed whole
    atexit.register(gc.freeze)  # or Python looks for cycles in all that the parser remembers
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

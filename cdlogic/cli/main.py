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
# With a line for each, so that `cdlogic --help` imports none of them.
_COMMANDS = {
    "parse": "Count the readings of sentences, and show what stays open.",
    "test": "Run a suite, a profile or a treebank.",
    "why": "Say why a sentence lacks a reading.",
    "check": "Report likely mistakes in a grammar.",
    "show": "Show a type, an entry or a rule, and who wrote a value.",
    "chart": "List the phrases of a sentence, or try them in a rule.",
    "generate": "Print the sentences of an MRS.",
    "residue": "Show all that is open in a sentence or a suite.",
    "ask": "Put questions until one reading is left; make a treebank.",
    "train": "Fit a ranking model to treebanks.",
    "uqt": "Show the quasi-trees of a sentence, before any chart.",
    "unify": "Unify feature structures with choices.",
    "copy": "Write a copy of en, de or fr to edit.",
    "factor": "Write a copy of a grammar with choices brought in.",
    "expand": "Write a copy of a grammar without choices, for ACE or NLTK.",
    "lattice": "Give each word of a text all its analyses.",
    "inflect": "Inflect a DELAS or DELAC dictionary.",
}
_SHARED_MODULES = dict.fromkeys(("copy", "factor", "expand"), "rewriting")
_EPILOG = """`cdlogic COMMAND --help` gives its options and examples. For completion in bash:

\b
  eval "$(_CDLOGIC_COMPLETE=bash_source cdlogic)"
"""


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

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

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
    epilog=_EPILOG,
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

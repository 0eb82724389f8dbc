"""What a shell offers for an argument or an option: shipped names, choices, files or folders."""

from contextlib import suppress
from pathlib import Path

import click
from click.shell_completion import CompletionItem

_GRAMMARS = ("de", "en", "fr")
_INFLECTION_SAMPLES = ("en", "fr", "pl")
# A parameter is known by its metavar, and an argument without one by its name in capitals.
_FILES_OR_SHIPPED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("FILE", "MODEL", "OUT", "SUITE"), ()),
    **dict.fromkeys(("DIC", "FILE_OR_NAME"), ("fr",)),
    **dict.fromkeys(("GRAPH_FOLDER", "DICTIONARY"), _INFLECTION_SAMPLES),
    "GRAMMAR": _GRAMMARS,
}
_FOLDERS = ("FOLDER", "PROFILE", "TREEBANK")


class _FileOrShipped(click.Path):
    """A file, a folder, or the name of something that comes with cdlogic."""

    def __init__(self, shipped: tuple[str, ...]) -> None:
        super().__init__()
        self._shipped = shipped

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        names = [name for name in self._shipped if name.startswith(incomplete)]
        if not names:
            return super().shell_complete(ctx, param, incomplete)
        # A shell either takes our words or looks for files, so here we list the files ourselves.
        with suppress(OSError):
            here = (path.name for path in Path().iterdir())
            names += [name for name in here if name.startswith(incomplete) and name[0] != "."]
        return [CompletionItem(name) for name in sorted(set(names))]


def prepare(command: click.Command) -> None:
    """Give a command's parameters the types that complete them, in a run that only completes."""
    for parameter in command.params:
        shown = parameter.metavar or ""
        if isinstance(parameter, click.Argument):
            shown = parameter.human_readable_name.strip("[].")
        if shown in _FILES_OR_SHIPPED:
            parameter.type = _FileOrShipped(_FILES_OR_SHIPPED[shown])
        elif shown in _FOLDERS:
            parameter.type = click.Path(file_okay=False)
        elif "|" in shown:
            parameter.type = click.Choice(shown.strip("[]").split("|"))

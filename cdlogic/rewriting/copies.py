"""Writes the factored or the expanded copy of a grammar: a file for .fcfg, a folder for TDL."""

from pathlib import Path

from cdlogic.errors import CdlogicWarning, InputError
from cdlogic.formats import destination, fcfg, grammars, tdl
from cdlogic.limits import Limits
from cdlogic.rewriting import fcfg_expand, fcfg_factor, tdl_expand, tdl_factor
from cdlogic.rewriting.edits import Edits
from cdlogic.rewriting.tdl_layout import FileLayout
from cdlogic.source import Source


def write_copy(path: Path, output: Path, limits: Limits, force: bool, factoring: bool) -> Edits:
    """Factor or else expand the grammar at `path` into `output`, and give what was changed."""
    if grammars.format_of(path) == "tdl":
        return _rewrite_tdl(path, output, limits, force, factoring)
    return _rewrite_fcfg(path, output, limits, factoring)


def _rewrite_fcfg(path: Path, output: Path, limits: Limits, factoring: bool) -> Edits:

    format = grammars.format_of(path)
    description = fcfg.read(Source.read(path), format, limits)
    destination.check_file(output, [path])
    edits = (fcfg_factor.factor if factoring else fcfg_expand.expand)(description, limits)
    if output.suffix.lower()[1:] in set(grammars.FORMATS) - {format}:
        message = f"{output} will not be read as a .{format} grammar"
        edits.warnings.append(CdlogicWarning(message, hint=f"End its name in .{format}."))
    destination.write_file(output, edits.applied(path))
    return edits


def _rewrite_tdl(path: Path, output: Path, limits: Limits, force: bool, factoring: bool) -> Edits:

    layout = FileLayout(tdl.load(path, limits), limits)
    destination.check_folder(output, layout.files, force)
    edits = (tdl_factor.factor if factoring else tdl_expand.expand)(layout, limits)

    def check(draft: Path) -> None:
        """A type with choices may refuse what factoring wrote, and links may lead out of a copy."""
        try:
            if edits or any(file != file.resolve() for file in layout.files):
                grammars.load(draft, limits, use_cache=False)
        except InputError as error:
            message = f"the copy would not load, so it is not written: {error.message}"
            raise InputError(message, error.location, error.hint) from None

    destination.write_folder(output, layout.copies(edits, output), layout.files, check)
    return edits

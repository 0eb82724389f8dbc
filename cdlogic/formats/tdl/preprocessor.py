"""Finds the REPP files of a grammar's tokenizer."""

import re
from pathlib import Path

from cdlogic.errors import InputError
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.source import Source
from cdlogic.words.tokenizer import ReppFiles

WITHOUT_MODULE = "text is tokenized without it"
_REFERENCE = re.compile(r"^([<>])[ \t]*+(\S(?:.*[^ \t\n])?)", re.M)
_STRAY_LINE = re.compile(r"^(?:[^\s;!:=#<>@]|[^\S\n]++[^\s;])", re.M)


def gather_repp_files(main: Source, modules: list[Source], files: Files) -> ReppFiles:
    """`main` and `modules`, with the files that they include. Warns of what will do nothing."""
    reached = list(dict.fromkeys([main, *modules]))
    listed = {Path(module.name).stem for module in modules}
    for source in reached:  # grows on the way
        for stray in _STRAY_LINE.finditer(source.text):
            hint = "Start it with one of ! : = # > < or ; in the first column."
            files.warn(source, stray.start(), "this is not a REPP line and is ignored", hint)
        for reference in _REFERENCE.finditer(source.text):
            operator, name = reference.groups()
            at = reference.start(2)
            if operator == "<":
                try:
                    included = files.read(beside(source, name), source.locate(at))
                except InputError as error:
                    files.tolerate(error, WITHOUT_MODULE)
                else:
                    reached += [] if included in reached else [included]
            # A number calls a group in the same file, and a module that is not listed is off.
            elif not (name.isdigit() or name in listed or _lies_near(name, reached, files)):
                message = f"there is no REPP module '{name}'; {WITHOUT_MODULE}"
                hint = "Name its file in preprocessor-modules, or remove the call."
                files.warn(source, at, message, hint)
    return ReppFiles(main, tuple(reached[1:]), frozenset(listed))


def _lies_near(module: str, sources: list[Source], files: Files) -> bool:
    paths = dict.fromkeys(beside(source, f"{module}.rpp") for source in sources)
    return any(map(files.read_if_present, paths))

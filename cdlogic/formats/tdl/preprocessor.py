"""Finds the REPP files of a grammar's tokenizer."""

import re
from pathlib import Path

from cdlogic.formats.tdl.files import Files, beside
from cdlogic.source import Source
from cdlogic.words.tokenizer import ReppFiles

_REFERENCE = re.compile(r"^([<>])[ \t]*+(\S(?:.*[^ \t\n])?)", re.M)


def gather_repp_files(main: Source, modules: list[Source], files: Files) -> ReppFiles:
    """`main` and `modules`, with the files that they reach by `>name` or `<file`.

    A file that is not there is left for the tokenizer to report, since a call may be inactive.
    """
    reached = list(dict.fromkeys([main, *modules]))
    listed = {Path(module.name).stem for module in modules}
    for source in reached:  # grows on the way
        for operator, name in _REFERENCE.findall(source.text):
            # A number calls a group in the same file.
            if operator == ">" and (name.isdigit() or name in listed):
                continue
            found = files.read_if_present(
                beside(source, f"{name}.rpp" if operator == ">" else name)
            )
            if found and found not in reached:
                reached.append(found)
    return ReppFiles(main, tuple(reached[1:]), frozenset(listed))

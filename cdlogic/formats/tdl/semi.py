"""Reads the hierarchies of a SEM-I, the files that `semantic-interface-2016` names.

    predicates:
      _in_p_dir < _in_p_loc & dir.
      _dog_n_1 : ARG0 x { IND + }.
    include: surface.smi

PyDelphin's reader takes seconds on the ERG's, opens the files itself, and locates no error.
"""

import re
from typing import NamedTuple

from cdlogic.formats.tdl.files import Files, beside
from cdlogic.source import Source

_SECTIONS = ("variables", "properties", "roles", "predicates")
_GAP = r"(?:\s|;[^\n]*+)*+"
# A name may have a colon or a full stop inside it.
_NAME = r"[^\s;:<,\[\]{}&.](?:[^\s<,\[\]{}&.]|\.(?=\S))*+"
_SKIP = re.compile(_GAP)
_HEADING = re.compile(rf"include:\s+({_NAME})|([^\s:]+):(?!\S)")
_SYNOPSIS = r"(?:[^.;]|\.(?=\S)|;[^\n]*+)*+"
_DECLARATION = re.compile(rf"({_NAME})((?:{_GAP}[<&]{_GAP}{_NAME})*+){_GAP}(?::{_SYNOPSIS})?\.")
_PARENT = re.compile(rf";[^\n]*+|({_NAME})")


class SemanticInterface(NamedTuple):
    """Each name with its parents, in lower case. As in ACE, the last parents given count."""

    predicates: dict[str, tuple[str, ...]]
    values: dict[str, tuple[str, ...]]
    """The sorts of variables, and the values of their properties."""


def read_semi(top: Source, files: Files) -> SemanticInterface:
    """The SEM-I that starts at `top`."""
    semi = SemanticInterface({}, {})
    section, pending = "", [(top, 0)]
    while pending:
        source, at = pending.pop()
        gap = _SKIP.match(source.text, at)
        if not gap or (at := gap.end()) == len(source.text):
            continue
        found = _HEADING.match(source.text, at) or _DECLARATION.match(source.text, at)
        if found is None or (found.re is _DECLARATION and not section):
            hint = "Under a heading such as predicates:, write _dog_n_1 < animal : ARG0 x."
            raise source.error(at, "this is not a declaration of a SEM-I", hint)
        pending.append((source, found.end()))
        if found.re is _DECLARATION:
            if section != "roles":
                parents = semi.predicates if section == "predicates" else semi.values
                above = tuple(filter(None, _PARENT.findall(found[2].lower())))
                parents[found[1].lower()] = above or parents.get(found[1].lower(), ())
                parents.update({name: () for name in above if name not in parents})
        elif name := found[1]:
            path = beside(source, name if ".smi" in name else f"{name}.smi")
            included = files.read(path, source.locate(found.start(1)))
            if any(included is each for each, _ in pending):
                raise source.error(at, f"{name} includes itself", "Remove this line.")
            pending.append((included, 0))
        elif (section := found[2].lower()) not in _SECTIONS:
            hint = f"The sections are {', '.join(_SECTIONS)}."
            raise source.error(at, f"a SEM-I has no section '{found[2]}'", hint)
    return semi

"""Reads quick-check paths, at which unification fails most, in ACE's form or in PET's."""

import re

from cdlogic.grammar.description import NamedPath
from cdlogic.source import Source
from cdlogic.structures.terms import AND, FEATURE, LITERAL, Definition

_INSTRUCTION = re.compile(
    r"/\*.*?\*/|(?://|;)[^\n]*|QC_SIZE\s*\(\s*\d+\s*\)"
    r"|PUSH\s*\(\s*([^\s()]+)\s*\)|(POP)\b|REC\s*\(\s*([0-9]{1,9})\s*\)|(\S)",
    re.S,
)
_RANK = re.compile("[0-9]{1,9}")


def paths_from_code(source: Source) -> tuple[NamedPath, ...]:
    """The paths of a `quickcheck-code` file, which walks a structure and records some nodes."""
    path: list[str] = []
    ranked = []
    for instruction in _INSTRUCTION.finditer(source.text):
        feature, pop, rank, stray = instruction.groups()
        if stray or (pop and not path):
            raise source.error(
                instruction.start(),
                "this is not quick-check code",
                "It is made of PUSH(FEATURE), REC(number), and a POP for each PUSH.",
            )
        if feature:
            path.append(feature.upper())
        elif pop:
            path.pop()
        elif rank:
            ranked.append((int(rank), tuple(path)))
    return tuple(path for _, path in sorted(ranked))


def paths_from_instance(definition: Definition) -> tuple[NamedPath, ...]:
    """The paths of a `quickcheck-instance`, which has each one's rank at its end, under ARGS."""
    ranked = []
    pending = [(definition.body, NamedPath())]
    while pending:
        term, path = pending.pop()
        if term.kind == FEATURE:
            pending.append((term.parts[0], (*path, term.text)))
        elif term.kind == AND:
            pending.extend((part, path) for part in term.parts)
        elif term.kind == LITERAL and path[:1] == ("ARGS",) and _RANK.fullmatch(term.text):
            ranked.append((int(term.text), path[1:]))
    return tuple(path for _, path in sorted(ranked))

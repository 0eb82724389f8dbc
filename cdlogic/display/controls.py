"""The names and the controls of a structure, as they would be written after `:where`.

Unification drops alternatives and whole disjunctions, and moves others, so a test as its author
wrote it may mean something else in the result. Tests are written by rank among what is shown.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product

from cdlogic.analysis.abridge import numbered
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import FALSE, TRUE, Formula
from cdlogic.logic.network import Network
from cdlogic.logic.weights import satisfying
from cdlogic.structures.template import Group

_MOST_CASES = 256
# For each variable that has a disjunction to show, the mask of values behind each alternative.
_Shown = dict[int, list[int]]


def names_and_controls(
    network: Network, groups: tuple[Group, ...], live: list[int], with_dead: bool = False
) -> tuple[dict[int, str], list[str]]:
    """Names for the variables that need one, and the constraints that still relate open choices.

    `with_dead` is for a picture, which shows dead alternatives too and so keeps the author's ranks.
    """
    uses = Counter[int]()
    shown: _Shown = {}
    pending = list(groups)
    while pending:
        variable, alternatives = pending.pop()
        uses[variable] += 1
        if len(alternatives) > 1:
            shown.setdefault(variable, [alternative.values for alternative in alternatives])
        pending += (inner for alternative in alternatives for inner in alternative.groups)
    for variable, choice in enumerate(network.choices if with_dead else ()):
        # A picture has a named choice below the matrix if it has no place in it.
        if choice.label[0] == "$" and live[variable].bit_count() > 1:
            shown.setdefault(variable, [])
    constraints = list(dict.fromkeys(_about_shown(network, shown, live)))
    tested = {variable for constraint in constraints for variable in formula.variables(constraint)}
    names: dict[int, str] = {}
    taken = {choice.label for choice in network.choices}
    for variable, label in enumerate(distinct_labels(network)):
        if label[0] == "$" and label in taken:
            names[variable] = label
        elif label[0] == "$" or uses[variable] > 1 or variable in tested:
            name = label.replace("~", "_") if label[0] == "$" else f"$_{variable + 1}"
            while name in taken:
                name += "_"
            taken.add(name)
            names[variable] = name

    def tests(variable: int) -> dict[str, int]:
        name, texts = names[variable], network.choices[variable].alternatives
        masks = (not with_dead and shown.get(variable)) or [1 << k for k in range(len(texts))]
        if with_dead and len(set(texts)) == len(texts):
            return {_by_text(name, texts[k], k + 1): mask for k, mask in enumerate(masks)}
        return {f"{name}[{rank}]": mask for rank, mask in enumerate(masks, 1)}

    return names, [_written(constraint, network, tests) for constraint in constraints]


def _by_text(name: str, text: str, rank: int) -> str:
    return f"{name}={text}" if re.fullmatch(r"[-+\w]+", text) else f"{name}[{rank}]"


def _about_shown(network: Network, shown: _Shown, live: list[int]) -> Iterator[Formula]:
    """The open constraints. Those that share a hidden variable are restated without it."""
    stated = {*network.controls, *network.conflicts}
    clusters: list[tuple[set[int], list[Formula]]] = []
    for original in network.constraints():
        constraint = _simplified(original, live)
        if links := set(formula.variables(constraint)) - shown.keys():
            linked = [cluster for cluster in clusters if cluster[0] & links]
            clusters = [cluster for cluster in clusters if not cluster[0] & links]
            members = [member for _, each in linked for member in each]
            clusters.append((links.union(*(each for each, _ in linked)), [*members, constraint]))
        elif original in stated and formula.variables(constraint):
            yield constraint
    for _, members in clusters:
        yield from _without_hidden(members, network.sizes, shown, live)


def _without_hidden(
    constraints: list[Formula], sizes: tuple[int, ...], shown: _Shown, live: list[int]
) -> Iterator[Formula]:
    """A conflict for each impossible case; or, if cases are too many, the constraints as such."""
    tested = sorted({variable for each in constraints for variable in formula.variables(each)})
    cases = [
        [formula.Is(variable, 1 << k) for k in range(sizes[variable]) if live[variable] >> k & 1]
        for variable in tested
        if variable in shown
    ]
    if math.prod(map(len, cases)) > _MOST_CASES:
        yield from constraints
        return
    alive = [formula.Is(variable, live[variable]) for variable in tested]
    for case in product(*cases):
        if live_values(satisfying([*constraints, *alive, *case], sizes), sizes) is None:
            yield formula.conflict(case)


def distinct_labels(network: Network) -> list[str]:
    """A label for each choice of a network, no two the same.

    Names are local to a definition, so a label that comes again gets a number.
    """
    return numbered(choice.label for choice in network.choices)


def _simplified(whole: Formula, live: list[int]) -> Formula:
    """Without the tests that come out the same whichever of the values left are taken."""

    def test(part: formula.Is) -> Formula:
        possible = live[part.variable] & part.values
        if possible == live[part.variable]:
            return TRUE
        return formula.Is(part.variable, possible) if possible else FALSE

    return formula.fold(whole, test, _joined)


def _joined(connective: formula.Connective, parts: list[Formula]) -> Formula:
    if isinstance(connective, formula.Not):
        return _negated(parts[0])
    if isinstance(connective, formula.Iff):
        for one, other in (parts, parts[::-1]):
            if one in (TRUE, FALSE):
                return other if one == TRUE else _negated(other)
        return formula.Iff(*parts)
    neutral = type(connective)(())
    kept = tuple(part for part in parts if part != neutral)
    if _negated(neutral) in kept:
        return _negated(neutral)
    return kept[0] if len(kept) == 1 else type(connective)(kept)


def _negated(part: Formula) -> Formula:
    return FALSE if part == TRUE else TRUE if part == FALSE else formula.Not(part)


def _written(
    whole: Formula, network: Network, tests_of: Callable[[int], dict[str, int]], top: bool = True
) -> str:
    def inner(part: Formula) -> str:
        return _written(part, network, tests_of, top=False)

    match whole:
        case formula.Is(variable, values):
            size = len(network.choices[variable].alternatives)
            tests = tests_of(variable)
            parts, joint = [test for test, mask in tests.items() if mask & values], " | "
            if values >> size:  # the value that it has when it is not live
                parts.append(f"!({' | '.join(tests)})")
        case formula.Not(part):
            return f"!{inner(part)}"
        case formula.Or((formula.Not(condition), consequence)):
            parts, joint = [inner(condition), inner(consequence)], " => "
        case _:
            parts = list(map(inner, formula.parts_of(whole)))
            joint = {formula.And: " & ", formula.Or: " | ", formula.Iff: " <=> "}[type(whole)]
    return joint.join(parts) if top or len(parts) == 1 else f"({joint.join(parts)})"

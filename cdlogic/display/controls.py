"""The names and the controls of a structure, as they would be written after `:where`."""

from collections import Counter

from cdlogic.logic import formula
from cdlogic.logic.formula import Formula
from cdlogic.logic.network import Network
from cdlogic.structures.template import Group


def names_and_controls(
    network: Network, groups: tuple[Group, ...], live: list[int]
) -> tuple[dict[int, str], list[str]]:
    """Names for the variables that need one, and the constraints that still relate open choices."""
    constraints = [
        constraint
        for constraint in dict.fromkeys((*network.controls, *network.conflicts))
        if not _is_settled(constraint, live)
    ]
    uses = Counter[int]()
    pending = list(groups)
    while pending:
        variable, alternatives = pending.pop()
        uses[variable] += 1
        pending += (inner for alternative in alternatives for inner in alternative.groups)
    tested = {variable for constraint in constraints for variable in formula.variables(constraint)}
    names: dict[int, str] = {}
    for variable, label in enumerate(distinct_labels(network)):
        if label[0] == "$":
            names[variable] = label
        elif uses[variable] > 1 or variable in tested:
            names[variable] = f"$_{variable + 1}"
    return names, [_written(constraint, network, names) for constraint in constraints]


def distinct_labels(network: Network) -> list[str]:
    """Names are local to a definition, so a label that comes again gets a number."""
    seen = Counter[str]()
    labels = []
    for choice in network.choices:
        seen[choice.label] += 1
        labels.append(choice.label + (f"~{seen[choice.label]}" if seen[choice.label] > 1 else ""))
    return labels


def _is_settled(constraint: Formula, live: list[int]) -> bool:
    """Whether the values that are left make it true, whichever of them are taken."""
    return _truth(constraint, live) is True


def _truth(whole: Formula, live: list[int]) -> bool | None:
    if isinstance(whole, formula.Is):
        possible = live[whole.variable] & whole.values
        return None if 0 < possible != live[whole.variable] else bool(possible)
    parts = [_truth(part, live) for part in formula.parts_of(whole)]
    if isinstance(whole, formula.All) and False in parts:
        return False
    if isinstance(whole, formula.Any) and True in parts:
        return True
    if None in parts:
        return None
    if isinstance(whole, formula.Iff):
        return parts[0] == parts[1]
    return not parts[0] if isinstance(whole, formula.Not) else isinstance(whole, formula.All)


def _written(whole: Formula, network: Network, names: dict[int, str], top: bool = True) -> str:
    def inner(part: Formula) -> str:
        return _written(part, network, names, top=False)

    match whole:
        case formula.Is(variable, values):
            alternatives = network.choices[variable].alternatives
            chosen = (text for rank, text in enumerate(alternatives) if values >> rank & 1)
            parts, joint = [f"{names[variable]}={text}" for text in dict.fromkeys(chosen)], " | "
        case formula.Not(part):
            return f"!{inner(part)}"
        case formula.Any((formula.Not(condition), consequence)):
            parts, joint = [inner(condition), inner(consequence)], " => "
        case _:
            parts = list(map(inner, formula.parts_of(whole)))
            joint = {formula.All: " & ", formula.Any: " | ", formula.Iff: " <=> "}[type(whole)]
    return joint.join(parts) if top or len(parts) == 1 else f"({joint.join(parts)})"

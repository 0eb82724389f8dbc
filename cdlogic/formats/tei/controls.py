"""Names a structure's choices, and states what the `vAlt`s alone would not say of them.

Reading makes a choice live where one of its `vAlt`s is reached. Unification can leave a choice
that is live elsewhere too, or has no `vAlt` left. Such a choice is *declared*: it is then always
live, with "not live" as one more alternative, and the controls say the rest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cdlogic.formats.tei.describing import CHOICE_NAME, DECLARED, RANKS, WHERE
from cdlogic.logic import formula
from cdlogic.logic.elimination import live_values
from cdlogic.logic.formula import And, Context, Formula, Iff, Is, Not, Or
from cdlogic.logic.weights import Weights, satisfying
from cdlogic.structures.structure import Unified
from cdlogic.structures.template import Group

_Text = tuple[str, bool] | bool  # a control, and whether it needs parentheses; or a constant
_JOINTS = {And: " & ", Or: " | ", Iff: " <=> "}


class TeiChoices:
    """The attributes that carry one structure's choice names, ranks and controls in XML."""

    def __init__(self, unified: Unified) -> None:
        _, groups, self._network = unified.template
        self._live = unified.live
        self._sizes = self._network.sizes
        self._shown: dict[int, list[tuple[Context, Group]]] = defaultdict(list)
        pending: list[tuple[Context, Group]] = [((), group) for group in groups]
        for context, group in pending:
            self._shown[group.variable].append((context, group))
            for values, _, nested in group.alternatives:
                pending += (((*context, Is(group.variable, values)), inner) for inner in nested)
        self._ranks: dict[int, list[int]] = {}  # for each variable, the bit of each written rank
        self._declared: list[int] = []
        implied: list[Formula] = [Is(v, live) for v, live in enumerate(self._live)]
        for variable, live in enumerate(self._live):
            liveness = self._as_read(variable, unified.weights)
            if liveness:
                implied.append(liveness)
                self._ranks[variable] = _bits(self._real(variable))
            elif live.bit_count() > 1 or self._shown[variable]:
                self._declared.append(variable)
                self._ranks[variable] = _bits(live)
        constraints = list(dict.fromkeys(self._network.constraints()))
        known = satisfying(implied, self._sizes)
        self._controls = [each for each in constraints if not self._entails(known, each)]
        self._names = dict(self._named())

    def _real(self, variable: int) -> int:
        return self._live[variable] & (1 << len(self._network.choices[variable].alternatives)) - 1

    def _as_read(self, variable: int, weights: Weights) -> Formula | None:
        """When plain `vAlt`s would make the choice live, if that is right."""
        places, real = self._shown[variable], self._real(variable)
        if not places or real.bit_count() < 2:
            return None
        if any([each.values for each in group.alternatives] != _bits(real) for _, group in places):
            return None
        liveness = Iff(Or(tuple(And(context) for context, _ in places)), Is(variable, real))
        if real == self._live[variable]:
            outermost, _ = places[0]
            return None if outermost else liveness
        return liveness if self._entails(weights, liveness) else None

    def _entails(self, weights: Weights, claim: Formula) -> bool:
        return live_values(weights * satisfying([Not(claim)], self._sizes), self._sizes) is None

    def _named(self) -> Iterator[tuple[int, str]]:
        tested = {variable for each in self._controls for variable in formula.variables(each)}
        taken = set()
        for variable in self._ranks:
            label = self._network.choices[variable].label
            needed = variable in tested or variable in self._declared
            if label.startswith("$") or needed or len(self._shown[variable]) > 1:
                name = label[1:] if label.startswith("$") else f"_{variable + 1}"
                name = "".join(c if c.isalnum() or c == "-" else "_" for c in name)
                while name in taken:
                    name += "_"
                taken.add(name)
                yield variable, name

    def of_group(self, group: Group) -> dict[str, str]:
        """The attributes of a group's `vAlt`."""
        variable = group.variable
        attributes = {CHOICE_NAME: self._names[variable]} if variable in self._names else {}
        if variable in self._declared:
            ranks = (self._ranks_in(variable, each.values) for each in group.alternatives)
            attributes[RANKS] = " ".join("+".join(each) for each in ranks)
        return attributes

    def of_whole(self) -> dict[str, str]:
        """The attributes of the outermost element."""
        declared = [f"{self._names[v]}:{len(self._ranks[v])}" for v in self._declared]
        texts = [formula.fold(each, self._test, _joined) for each in self._controls]
        controls = dict.fromkeys(text[0] for text in texts if not isinstance(text, bool))
        attributes = {DECLARED: " ".join(declared), WHERE: ", ".join(controls)}
        return {key: value for key, value in attributes.items() if value}

    def _ranks_in(self, variable: int, values: int) -> list[str]:
        return [str(rank) for rank, bit in enumerate(self._ranks[variable], 1) if bit & values]

    def _test(self, test: Is) -> _Text:
        variable, live = test.variable, self._live[test.variable]
        if test.values & live in (0, live):
            return bool(test.values & live)
        # Not being live has no rank, so a test that it meets is written by what fails it.
        negated = bool(test.values & live & ~sum(self._ranks[variable]))
        ranks = self._ranks_in(variable, ~test.values if negated else test.values)
        text = (" | ".join(f"${self._names[variable]}[{rank}]" for rank in ranks), len(ranks) > 1)
        return _negated(text) if negated else text


def _bits(mask: int) -> list[int]:
    return [1 << index for index in range(mask.bit_length()) if mask >> index & 1]


def _operands(texts: Iterable[tuple[str, bool]]) -> list[str]:
    return [f"({text})" if loose else text for text, loose in texts]


def _negated(text: _Text) -> _Text:
    return not text if isinstance(text, bool) else ("!" + _operands([text])[0], False)


def _joined(connective: formula.Connective, parts: Sequence[_Text]) -> _Text:
    if isinstance(connective, Not):
        return _negated(parts[0])
    texts = [part for part in parts if not isinstance(part, bool)]
    if isinstance(connective, Iff):
        for one, other in (parts, parts[::-1]):
            if isinstance(one, bool):
                return other if one else _negated(other)
    elif isinstance(connective, Or) in parts:
        return isinstance(connective, Or)
    elif len(texts) < 2:
        return texts[0] if texts else isinstance(connective, And)
    operands = _operands(texts)
    match connective:
        case Or((Not(), _)) if operands[0].startswith("!"):
            return f"{operands[0][1:]} => {operands[1]}", True
    return _JOINTS[type(connective)].join(operands), True

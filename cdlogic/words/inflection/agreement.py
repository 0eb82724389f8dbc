"""One path of a multi-word graph as a network of choices.

Each variable of the path is a choice among the values of its category. Inheritance is a control
that selects a value. Each inflected unit adds one more: that the unit has a form with the features
that it is asked for. A model of the network is a way through the path.

Spellings play no part, so entries whose units have the same `UnitFeatures` share their models.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cdlogic.errors import CdlogicWarning, InputError, Warn
from cdlogic.logic.elimination import Numbering
from cdlogic.logic.formula import FALSE, TRUE, And, Formula, Is, Or
from cdlogic.logic.network import Choice, Network
from cdlogic.logic.weights import satisfying
from cdlogic.words.inflection.equations import CompoundPath, Equation, UnitSlot
from cdlogic.words.inflection.morphology import ABSENT, FeatureValues, Morphology


class UnitFeatures(NamedTuple):
    """The features of a unit as it is cited, and those of each of its forms."""

    cited: FeatureValues
    available: frozenset[FeatureValues]


class Way(NamedTuple):
    """One model of a path: the features of each inflected slot, and the code of the whole."""

    wanted: tuple[FeatureValues, ...]
    code: str


class Agreement:
    """The equations of one path, over units with given features.

    For `<$1:Nb=$n> <$2> <$3:Nb=$n>` there is one choice, `$n`, and a way through the path for each
    number in which both units have a form.
    """

    def __init__(
        self,
        path: CompoundPath,
        units: Mapping[int, UnitFeatures],
        morphology: Morphology,
        warn: Warn,
    ) -> None:
        self._warn = warn
        self._morphology = morphology
        self._units = units
        self._slots = [part for part in path.parts if isinstance(part, UnitSlot) and part.equations]
        self._asked = [self._asked_of(slot) for slot in self._slots]
        output: dict[str, Equation] = {}
        for equation in path.output:
            output.setdefault(equation.category, equation)
        self._output = list(output.values())
        written = [equation for slot in self._slots for equation in slot.equations]
        self._is_well_typed = _is_well_typed([*written, *path.output], warn)
        # A variable that constrains nothing would only repeat each model.
        used = [each for asked in self._asked for each in asked] + self._output
        self._categories = {each.variable: each.category for each in used if each.variable}
        self._numbers = {variable: number for number, variable in enumerate(self._categories)}

    def network(self) -> Network:
        """A choice for each variable, and the controls that the units put on them."""
        values = self._morphology.categories
        choices = (Choice(f"${name}", values[of]) for name, of in self._categories.items())
        controls = [] if self._is_well_typed else [FALSE]
        for slot, asked in zip(self._slots, self._asked, strict=True):
            cited, available = self._units[slot.unit]
            controls += [self._inherited(each, slot) for each in asked if each.inherits]
            named = {equation.category for equation in asked}
            kept = {pair for pair in cited if pair[0] not in named}
            fitting = [
                dict(features)
                for features in sorted(available, key=sorted)
                if kept == {pair for pair in features if pair[0] not in named}
            ]
            controls.append(Or(tuple(self._has(asked, form) for form in fitting)))
        return Network(tuple(choices), tuple(controls))

    def ways(self, most: int) -> Iterator[Way]:
        """Each way through the path, in the order of the values. Over `most` is an error."""
        network = self.network()
        models = Numbering(satisfying(network.constraints(), network.sizes), network.sizes)
        if models.total > most:
            raise InputError(
                f"one path has more than {most:,} forms",
                (self._slots or self._output)[0].location,
                "Tie more of its variables together.",
            )
        for model in sorted(models.unrank(index)[0] for index in range(models.total)):
            wanted = []
            for slot, asked in zip(self._slots, self._asked, strict=True):
                values = dict(self._units[slot.unit].cited)
                values.update((each.category, self._value(each, model)) for each in asked)
                wanted.append(frozenset(pair for pair in values.items() if pair[1] != ABSENT))
            code = self._code(model)
            if code is not None:
                yield Way(tuple(wanted), code)

    def _asked_of(self, slot: UnitSlot) -> list[Equation]:
        """A category that the unit is cited without, and that cannot be absent, is not its own."""
        cited = dict(self._units[slot.unit].cited)
        return [
            each
            for each in slot.equations
            if each.inherits or each.category in cited or self._is_optional(each.category)
        ]

    def _is_optional(self, category: str) -> bool:
        return ABSENT in self._morphology.categories[category]

    def _inherited(self, equation: Equation, slot: UnitSlot) -> Formula:
        value = dict(self._units[slot.unit].cited).get(equation.category, ABSENT)
        if value == ABSENT and not self._is_optional(equation.category):
            raise InputError(
                f"unit {slot.unit + 1} has no {equation.category} to inherit",
                slot.location,
                "Add its letter to the features of that unit.",
            )
        return self._is(equation, value)

    def _has(self, equations: list[Equation], form: Mapping[str, str]) -> Formula:
        return And(tuple(self._is(each, form.get(each.category, ABSENT)) for each in equations))

    def _is(self, equation: Equation, value: str) -> Formula:
        if equation.variable is None:
            return TRUE if equation.value == value else FALSE
        values = self._morphology.categories[self._categories[equation.variable]]
        if value not in values:
            return FALSE
        return Is(self._numbers[equation.variable], 1 << values.index(value))

    def _value(self, equation: Equation, model: Sequence[int]) -> str:
        if equation.variable is None:
            return equation.value or ABSENT
        return self._morphology.categories[equation.category][
            model[self._numbers[equation.variable]]
        ]

    def _code(self, model: Sequence[int]) -> str | None:
        code = ""
        for equation in self._output:
            meaning = equation.category, self._value(equation, model)
            if meaning[1] == ABSENT:
                continue
            if meaning not in self._morphology.letters:
                message = f"{'='.join(meaning)} has no letter, so its forms are left out"
                hint = "Give it one in Equivalences.txt."
                self._warn(CdlogicWarning(message, equation.location, hint))
                return None
            code += self._morphology.letters[meaning]
        return code


def _is_well_typed(equations: list[Equation], warn: Warn) -> bool:
    categories: dict[str, str] = {}
    for each in equations:
        if each.variable and categories.setdefault(each.variable, each.category) != each.category:
            both = f"{categories[each.variable]} and {each.category}"
            message = f"${each.variable} stands for both {both}, so this path yields nothing"
            hint = "Use one variable for each category."
            warn(CdlogicWarning(message, each.location, hint))
            return False
    return True

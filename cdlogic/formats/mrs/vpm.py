"""The variable property mapping, from a grammar's own types to the names that an MRS shows.

PyDelphin reads the file. The rules are applied here, because PyDelphin matches values only by
equality, whereas in ACE `event <> e` also maps every subtype of `event`.
"""

import io
import re
from collections.abc import Callable, Mapping, Sequence

from delphin import vpm

from cdlogic.source import Source

_FORWARD = ("<>", ">>", "==", "=>")
_BY_EQUALITY = ("==", "=>")
_Rule = tuple[Sequence[str], str, Sequence[str]]


class PropertyMapping:
    """`subsumes` takes the names of two types, the more general first."""

    def __init__(self, source: Source, subsumes: Callable[[str, str], bool]) -> None:
        self._subsumes = subsumes
        try:
            # PyDelphin would take a comment at the end of a line for values.
            read = vpm.load(io.StringIO(re.sub(";.*", "", source.text)))
        except vpm.VPMSyntaxError as error:
            at = sum(len(line) + 1 for line in source.text.split("\n")[: error.lineno - 1])
            hint = "Write `FEATURES : PROPERTIES`, then rules such as `value <> value`."
            raise source.error(at, error.message, hint) from None
        self._sorts: list[_Rule] = read._typemap
        self._sections: list[tuple[tuple[list[str], list[str]], list[_Rule]]] = read._propmap

    def apply(self, type_: str, properties: Mapping[str, str]) -> tuple[str, dict[str, str]]:
        """The sort and the properties to show. A property that no rule maps is dropped."""
        sorts = self._mapped(self._sorts, type_, [type_])
        shown = {}
        for (features, names), rules in self._sections:
            values = [properties.get(feature.upper()) for feature in features]
            for name, value in zip(names, self._mapped(rules, type_, values), strict=False):
                if value is not None:
                    shown[name.upper()] = value.lower()
        return (sorts and sorts[0]) or type_, shown

    def _mapped(self, rules: list[_Rule], type_: str, values: list[str | None]) -> list[str | None]:
        """What the first rule that matches gives, with None for what it drops."""
        for patterns, operator, outputs in rules:
            if operator in _FORWARD and all(
                self._matches(pattern.lower(), operator, type_, value)
                for pattern, value in zip(patterns, values, strict=True)
            ):
                copied = values + [None] * len(outputs)
                return [
                    value if output == "*" else None if output[0] in "![" else output
                    for output, value in zip(outputs, copied, strict=False)
                ]
        return []

    def _matches(self, pattern: str, operator: str, type_: str, value: str | None) -> bool:
        if pattern.startswith("["):  # as in ACE, whether or not there is a value
            return self._subsumes(pattern.strip("[]"), type_)
        if value is None or pattern in ("!", "*"):
            return pattern == ("!" if value is None else "*")
        return pattern == value if operator in _BY_EQUALITY else self._subsumes(pattern, value)

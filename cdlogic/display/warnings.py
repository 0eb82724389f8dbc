"""A grammar's warnings, cut down to what is worth showing when it is loaded."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cdlogic.errors import CdlogicWarning, InputError

_MOST_OF_A_KIND = 3
_WHERE_TO_LOOK = "`cdlogic check` lists them all"


def by_kind(warnings: Sequence[CdlogicWarning]) -> Iterator[CdlogicWarning]:
    """The first of each kind, with a line for each of the next few, and the number of the rest."""
    kinds = defaultdict(list)
    for warning in warnings:
        kinds[warning.kind].append(warning)
    for first, *others in kinds.values():
        lines = [first.hint, *(f"Also {_heading(each)}" for each in others[: _MOST_OF_A_KIND - 1])]
        if rest := others[_MOST_OF_A_KIND - 1 :]:
            lines.append(f"And {len(rest):,} more of this kind: {_WHERE_TO_LOOK}.")
        yield CdlogicWarning(first.message, first.location, "\n".join(lines), first.kind)


class _Reminder(CdlogicWarning):
    """A warning that prints on one line, for a cached grammar whose warnings were shown before."""

    def __str__(self) -> str:
        return _heading(self)


def in_one_line(warnings: Sequence[CdlogicWarning]) -> Iterator[CdlogicWarning]:
    """The first, without its excerpt and its hint, and the number of the rest."""
    for first in warnings[:1]:
        yield _Reminder(first.message + _the_rest(warnings), first.location, first.hint, first.kind)


def as_error(warnings: Sequence[CdlogicWarning]) -> InputError:
    """The error with which a strict load refuses a grammar that has these warnings."""
    first = warnings[0]
    hint = f"{first.hint}\nThis is an error only because the load is strict{_the_rest(warnings)}."
    return InputError(first.message, first.location, hint)


def _the_rest(warnings: Sequence[CdlogicWarning]) -> str:
    return f" (the first of {len(warnings):,} warnings: {_WHERE_TO_LOOK})" if warnings[1:] else ""


def _heading(warning: CdlogicWarning) -> str:
    return f"{warning.location}: {warning.message}" if warning.location else warning.message

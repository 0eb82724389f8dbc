"""Text that a reader passed over with a warning, and the later errors that this may cause."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from cdlogic.errors import CdlogicWarning, InputError

_DEFINED_NAME = re.compile(r"(?<!\S)([^\s:]++)\s*+(?::\s*+[=<+]|=)")
_WORD = re.compile(r"[^\s',]+")


class Skipped(NamedTuple):
    warning: CdlogicWarning
    text: str | None
    """None for a file that could not be read, which might have defined anything."""

    def may_explain(self, error: InputError) -> bool:
        if self.text is None:
            return True
        names = _DEFINED_NAME.findall(self.text.lower())
        return not set(_WORD.findall(error.message.lower())).isdisjoint(names)


@contextmanager
def explained_by(skipped: Sequence[Skipped]) -> Iterator[None]:
    """A failed load shows no warnings, so its error is given the one that may be its cause."""
    try:
        yield
    except InputError as error:
        cause = next((each.warning for each in skipped if each.may_explain(error)), None)
        if cause is None:
            raise
        hint = f"{error.hint}\nThe cause may be this: {cause}"
        raise type(error)(error.message, error.location, hint) from None

"""Text that a reader passed over with a warning, and the later errors that this may cause."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from cdlogic.errors import CdlogicWarning, InputError

_DEFINED_NAME = re.compile(r"(?<!\S)([^\s:]++)\s*+(?::\s*+[=<+]|=)")
_LACKS_A_NAME = re.compile("undefined|not defined|no type introduces|does not set")
_WORD = re.compile(r"[^\s',]+")


class Skipped(NamedTuple):
    """Text that a reader passed over, with the warning that it gave."""

    warning: CdlogicWarning
    text: str | None
    """None for a file that could not be read, which might have defined anything."""

    def explains(self, error: InputError) -> bool:
        """Whether the error is about a missing name that this text may have defined."""
        if not _LACKS_A_NAME.search(error.message):
            return False
        if self.text is None:
            return True
        names = _DEFINED_NAME.findall(self.text.lower())
        return not set(_WORD.findall(error.message.lower())).isdisjoint(names)


@contextmanager
def explained_by(skipped: Sequence[Skipped]) -> Iterator[None]:
    """If a load fails for want of what was skipped, the error is given at the place of the skip."""
    try:
        yield
    except InputError as error:
        cause = next((each.warning for each in skipped if each.explains(error)), None)
        if cause is None:
            raise
        hint = f"{cause.hint}\nThe load then fails at {error}"
        raise InputError(cause.message, cause.location, hint) from None

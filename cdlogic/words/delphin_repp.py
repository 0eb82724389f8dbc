"""PyDelphin's REPP, imported without its side effect, and taken one rule at a time.

Its import switches the `regex` module to another dialect for the whole process, after which NLTK
can no longer be imported. The patterns that we give it mean the same in both dialects.
"""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import regex

_DIALECT = regex.DEFAULT_VERSION

from delphin.repp import REPP  # noqa: E402

regex.DEFAULT_VERSION = _DIALECT


class DelphinRule:
    """One `!` or `=` line as PyDelphin runs it, but on matches of its `pattern` that it is given.

    PyDelphin takes no timeout. It keeps the pattern in `_re`, and only calls its `finditer`.
    """

    def __init__(self, line: str) -> None:
        [self._operation] = REPP.from_string(line).operations
        self.pattern: regex.Pattern[str] = self._operation._re

    def step(self, text: str, mask: Sequence[int], matches: "list[regex.Match[str]]") -> Any:
        """PyDelphin's `REPPStep` for a text of which `mask` protects some parts."""
        self._operation._re = SimpleNamespace(finditer=lambda _: matches)
        [step] = self._operation._apply(text, set(), mask)
        return step

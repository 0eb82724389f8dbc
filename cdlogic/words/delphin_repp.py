"""PyDelphin's REPP, imported without its side effect.

Its import switches the `regex` module to another dialect for the whole process, after which NLTK
can no longer be imported. The patterns that we give it mean the same in both dialects.
"""

from collections.abc import Callable

import regex

_DIALECT = regex.DEFAULT_VERSION

from delphin.repp import REPP  # noqa: E402

regex.DEFAULT_VERSION = _DIALECT

__all__ = ["REPP", "wrap_patterns"]


def wrap_patterns(rules: REPP, wrap: Callable[["regex.Pattern[str]"], object]) -> REPP:
    """Replaces each regular expression of a tokenizer with `wrap` of it, in place.

    PyDelphin takes no timeout. It keeps each pattern in `_re`, and only calls its `finditer`.
    """
    pending, seen = [rules], set()
    for operation in pending:
        if operation not in seen:
            seen.add(operation)
            pending += getattr(operation, "operations", ())
            if pattern := vars(operation).get("_re"):
                vars(operation)["_re"] = wrap(pattern)
    return rules

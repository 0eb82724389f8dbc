"""PyDelphin's REPP, imported without its side effect.

Its import switches the `regex` module to another dialect for the whole process, after which NLTK
can no longer be imported. The patterns that we give it mean the same in both dialects.
"""

import regex

_DIALECT = regex.DEFAULT_VERSION

from delphin.repp import REPP  # noqa: E402

regex.DEFAULT_VERSION = _DIALECT

__all__ = ["REPP"]

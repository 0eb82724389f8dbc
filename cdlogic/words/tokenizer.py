"""From text to a lattice, by a grammar's REPP files or at white space, and by its tagger."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cdlogic.limits import Limits
from cdlogic.source import Source, normalize
from cdlogic.words.lattice import Lattice, Token

_WORD = re.compile(r"\S+")
_DEFAULT_LIMITS = Limits()


class ReppFiles(NamedTuple):
    """A REPP tokenizer: its `main` file, and the files that it may call or include.

    A module is named by its file's stem. A call does nothing unless its module is given and
    `active`. By default, all those given are. An include is found by its path.
    """

    main: Source
    modules: tuple[Source, ...] = ()
    active: frozenset[str] | None = None


class Tokenizer:
    """Splits text as `files` say, or at white space if there are none.

    Given the model of a `Tagger`, it also gives each token a part of speech.
    """

    def __init__(self, files: ReppFiles | None, tagger: bytes | memoryview | None = None) -> None:
        self._repp = self._tagger = None
        if tagger is not None:
            from cdlogic.words.tagger import Tagger

            self._tagger = Tagger(tagger)
        if files is not None:
            # Importing PyDelphin takes longer than parsing most sentences.
            from cdlogic.words.repp import Repp

            self._repp = Repp(files.main, files.modules, files.active)

    def tokenize(self, text: str, limits: Limits = _DEFAULT_LIMITS) -> Lattice:
        """The tokens of `text`. Their offsets are into the lattice's text, which is in NFC."""
        text = normalize(text)
        if self._repp is None:
            words = [(word[0], word.span()) for word in _WORD.finditer(text)]
        else:
            words = self._repp.split(text, limits.seconds)
        tokens = [Token(i, i + 1, form, span) for i, (form, span) in enumerate(words)]
        return Lattice(self._tagged(tokens), text)

    def linear(self, forms: Sequence[str]) -> Lattice:
        """The lattice of a sentence that is already split into tokens."""
        lattice = Lattice.linear(forms)
        return Lattice(self._tagged(lattice.tokens), lattice.text) if self._tagger else lattice

    def _tagged(self, tokens: Sequence[Token]) -> Sequence[Token]:
        if self._tagger is None:
            return tokens
        tags = self._tagger.weighted_tags([token.form for token in tokens])
        return [token._replace(tags=(tag,)) for token, tag in zip(tokens, tags, strict=True)]

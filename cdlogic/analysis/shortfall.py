"""Says in words what the parser saw that keeps a sentence from having a reading."""

from collections.abc import Iterator
from contextlib import suppress

import attrs

from cdlogic.errors import LimitError, nearest
from cdlogic.forest.forest import Forest
from cdlogic.grammar.labels import Labeller
from cdlogic.limits import Limits
from cdlogic.parsing.parser import Parser
from cdlogic.words.lattice import Token

_MOST_LOOKED_UP = 10
_MOST_SECONDS = 2.0


def notes(parser: Parser, forest: Forest, limits: Limits) -> Iterator[str]:
    if forest.shortfall.sieved and not forest.count:
        # Propagation keeps only words that can lead to a root, so the chart missed the others.
        with suppress(LimitError):
            brief = attrs.evolve(limits, seconds=min(limits.seconds, _MOST_SECONDS))
            forest = parser.parse(forest.lattice, brief, propagate=False)
    _, unrooted, bare_entry, _ = forest.shortfall
    yield from unknown_word_notes(forest)
    if unrooted:
        grammar = forest.grammar
        labeller = Labeller(grammar)
        found = list(dict.fromkeys(filter(None, map(labeller.category, unrooted))))
        roots = " or ".join(grammar.roots)
        spans = f"{', '.join(found) or 'a phrase'} {'span' if found[1:] else 'spans'} the input"
        if grammar.lexicon:
            yield f"{spans}, but no root accepts it ({roots or 'none is defined'})"
        elif roots in found:
            yield f"{spans}, but not with the features of the start symbol"
        elif found:
            yield f"the start symbol is {roots}, while {spans}"
    if bare_entry:
        yield "a root accepts the entry, but as in ACE an entry with no rule above it is no reading"


def unknown_word_notes(forest: Forest) -> Iterator[str]:
    for index, token in enumerate(forest.shortfall.unknown):
        note = f"unknown word '{token.form}' at position {token.start + 1}"
        close = _near_spellings(forest, token) if index < _MOST_LOOKED_UP else []
        yield f"{note}; did you mean {' or '.join(map(repr, close))}?" if close else note


def _near_spellings(forest: Forest, token: Token) -> list[str]:
    lexicon = forest.grammar.lexicon
    known = lexicon.entries if lexicon else forest.grammar.terminals
    form = token.form.lower()
    # A .cfg or .fcfg tells capitals from small letters.
    same = sorted(word for word in known if word.lower() == form and word != token.form)
    close = nearest(form, (word for word in known if abs(len(word) - len(form)) <= 2))
    return same or [word for word in close if word != form]

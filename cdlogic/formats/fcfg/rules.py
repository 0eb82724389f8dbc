"""Reads the lines of a .cfg, .pcfg or .fcfg grammar: productions, `%start` and comments."""

import re

from cdlogic.collector import collector_paused
from cdlogic.errors import InputError, did_you_mean
from cdlogic.formats.fcfg.brackets import read_structure
from cdlogic.formats.fcfg.cursor import Cursor, joined
from cdlogic.formats.scanning import line_end
from cdlogic.grammar.description import PhraseStructureDescription, Production, declared_heads
from cdlogic.grammar.untyped import category_name
from cdlogic.structures import values
from cdlogic.structures.terms import (
    AND,
    CATEGORY,
    CHOICE,
    FEATURE,
    IS,
    LITERAL,
    RANK,
    TYPE,
    UNSLASHED,
    Term,
)

_ARROW = re.compile(r"\s*->\s*")
_START = re.compile(r"%\s*start(?!\S)")
_HEADS = re.compile(r"#%[ \t]*heads[ \t]+([^#\r\n]*)")
_PLAIN_NAME = re.compile(r"([\w/][\w/^<>-]*+)\s*+")
_STRUCTURE_START = re.compile(r"(?:\(\d+\)\s*)?(?:\[|\??(?!->)[\w-])")
_TERMINAL = re.compile(r"""'[^']*'|"[^"]*\"""")
_PROBABILITY = re.compile(r"\[\s*(?:\d*\.\d+|[01]\.?)\s*\]")
_NUMBER_IN_BRACKETS = re.compile(r"\[\s*((?:\d+\.?\d*|\.\d+)(?:[eE]-\d+)?)\s*\]")
_TOLERANCE = 0.01  # NLTK's, for a sum of probabilities
_QUOTED_OR_BRACKETED = re.compile(r"""('[^']*'|"[^"]*")|\[.*?\]""")
_QUOTED_OR_SPACE = re.compile(r"""('[^']*'|"[^"]*")|\s+""")
_RULE_HINT = "Write one rule a line, as S -> NP VP or N -> 'dog' | 'cat'."
_HINTS = {
    "(": "A disjunction is the value of a feature. For a choice of categories, write A -> B | C.",
    "|": "To continue a rule on the next line, end the line before with \\.",
    "[": "A .cfg has no features: give the file the extension .fcfg.",
    ":": "Controls follow ':where' at the end of a rule, in an .fcfg file.",
}
_HINTS["$"] = _HINTS["("]


class RuleReader:
    """Reads one grammar. Unless its `format` is fcfg, a nonterminal is a plain name."""

    def __init__(self, cursor: Cursor, format: str) -> None:
        self._cursor = cursor
        self._features = format == "fcfg"
        self._has_probabilities = format == "pcfg"
        self._totals: dict[str, tuple[int, float]] = {}  # by mother: its offset, its probabilities
        self._start: Term | None = None
        self._productions: list[Production] = []
        self._parts_of_name: dict[str, tuple[Term, ...]] = {}

    @collector_paused()
    def read(self) -> PhraseStructureDescription:
        """The productions, the start symbol and the declared heads of the whole text."""
        cursor = self._cursor
        source, size = cursor.source, len(cursor.text)
        declarations: list[re.Match[str]] = []
        while first := cursor.peek():
            if first != "#":
                cursor.stop = line_end(cursor.text, cursor.position)
                self._directive() if first == "%" else self._rule()
                cursor.stop = size
            elif declared := _HEADS.match(source.text, cursor.position):
                declarations.append(declared)
            # A comment ends with its own line, even if that ends in a backslash.
            cursor.position = line_end(source.text, cursor.position)
        if not self._productions:
            raise source.error(0, "this grammar has no productions", _RULE_HINT)
        for name, (at, total) in self._totals.items():
            if not abs(total - 1) < _TOLERANCE:
                message = f"the probabilities of {name} sum to {total:g}, so NLTK would refuse them"
                cursor.warn(at, message, "Make those of each left-hand side sum to 1.")
        start = self._start or self._productions[0].mother
        heads = tuple(pair for each in declarations for pair in self._heads(each))
        return PhraseStructureDescription(source, start, self._productions, cursor.warnings, heads)

    def _heads(self, declaration: re.Match[str]) -> list[tuple[str, str]]:
        """It is a comment to NLTK, so a mistake in it is only a warning."""
        at, pairs = declaration.start(1), declared_heads(declaration[1])
        if not pairs:
            self._cursor.warn(at, "these heads are ignored", "Write #% heads VP: V TV")
        known = {category_name(each.mother) or "" for each in self._productions}
        for head in (head for head, _ in pairs if head not in known):
            hint = did_you_mean(head, known, "Name a category that some production makes.")
            self._cursor.warn(at, f"no production makes the head {head}", hint)
        return pairs

    def _directive(self) -> None:
        cursor = self._cursor
        hint = "The only directive is '% start S', with one category. Comments start with #."
        if not cursor.take(_START):
            raise cursor.source.error(cursor.position, "unknown directive", hint)
        cursor.peek()
        start = self._nonterminal(0, "the start category")
        if cursor.peek() not in ("", "#"):
            raise cursor.expected("the end of the line", hint)
        self._start = start if len(start.parts) > 1 else None  # NLTK ignores `% start []`

    def _rule(self) -> None:
        cursor = self._cursor
        text, at = cursor.text, cursor.position
        mother = self._nonterminal(0, "a category to start the rule")
        left = _one_line(text[at : cursor.position])
        if not cursor.take(_ARROW):
            raise self._missing_arrow(at)
        sides = [self._right_side(left, at)]
        while cursor.skip("|"):
            sides.append(self._right_side(left, at))
        controls: tuple[Term, ...] = ()
        where_at = cursor.position
        if self._features and cursor.sees_controls():
            controls = cursor.controls()
        end = at + len(text[at : cursor.position].rstrip())
        if cursor.peek() not in ("", "#"):
            if controls:
                raise cursor.expected("the end of the line", "Separate controls with commas.")
            raise self._unexpected("a category or a quoted word")
        productions = [Production(name, mother, side, (), at, end, p) for name, side, p in sides]
        if controls:
            productions = _with_controls(productions, controls, _one_line(text[where_at:end]))
        self._productions += productions

    def _right_side(self, left: str, left_at: int) -> tuple[str, tuple[Term, ...], float | None]:
        """The name of the production, its daughters, and in a .pcfg its probability."""
        cursor = self._cursor
        at = cursor.position
        daughters: list[Term] = []
        probability = 0.0
        while (first := cursor.peek()) not in "|:#":  # true at the end of the line too
            if first in "'\"":
                daughters.append(self._terminal())
                continue
            if first == "[" and self._has_probabilities:
                probability = self._probability()
                continue
            daughter = self._nonterminal(len(daughters) + 1, "a category or a quoted word")
            if first == "[" and daughters and _is_bare(daughters[-1]):
                message = "these brackets are a daughter of their own, with no category"
                hint = "If they belong to the category before them, remove the space."
                cursor.warn(daughter.at, message, hint)
            daughters.append(daughter)
        right = cursor.text[at : cursor.position]
        if self._has_probabilities:
            first_at, total = self._totals.get(left, (left_at, 0.0))
            self._totals[left] = first_at, total + probability
            right = _QUOTED_OR_BRACKETED.sub(lambda match: match[1] or " ", right)
        right = _one_line(right)
        name = f"{left} -> {right}" if right else f"{left} ->"
        return name, tuple(daughters), probability if self._has_probabilities else None

    def _probability(self) -> float:
        cursor = self._cursor
        at = cursor.position
        written = cursor.take(_NUMBER_IN_BRACKETS)
        if not written or float(written[1]) > 1:
            hint = "Write a number from 0 to 1, as in N -> 'dog' [0.25]."
            raise cursor.source.error(at, "this is not a probability", hint)
        return float(written[1])

    def _terminal(self) -> Term:
        cursor = self._cursor
        at = cursor.position
        quoted = cursor.take(_TERMINAL)
        if not quoted:
            hint = 'Close it on the same line. A word with an apostrophe is written "it\'s".'
            raise cursor.source.error(at, "this quote is never closed", hint)
        word = joined(quoted[0][1:-1])
        if not word:
            message = f"{quoted[0]} is not an empty rule but a word, which no sentence contains"
            hint = "For an empty rule, write nothing after the arrow or the bar."
            cursor.warn(at, message, hint)
        return Term(LITERAL, word, (), at)

    def _nonterminal(self, scope: int, role: str) -> Term:
        cursor = self._cursor
        at = cursor.position
        if not self._features:
            name = cursor.take(_PLAIN_NAME)
            if not name:
                raise self._unexpected(role)
            return Term(AND, "", self._parts_of_name.get(name[1]) or self._name(name[1], at), at)
        if not cursor.match(_STRUCTURE_START) or cursor.match(_PROBABILITY):
            raise self._unexpected(role)
        term = read_structure(cursor, scope)
        if not term.parts or term.parts[0].kind != TYPE:
            hint = "Write features as [NUM=sg, +AUX], with no space after the category."
            raise cursor.source.error(at, "a list of values cannot be a category", hint)
        return term

    def _name(self, name: str, at: int) -> tuple[Term, ...]:
        """What every use of a plain name shares: large grammars repeat a few names very often."""
        category = Term(FEATURE, CATEGORY, (Term(LITERAL, values.atom(name), (), at),), at)
        parts = self._parts_of_name[name] = (Term(TYPE, UNSLASHED, (), at), category)
        return parts

    def _missing_arrow(self, at: int) -> InputError:
        cursor = self._cursor
        unspaced = cursor.text.find("->", at, cursor.position + 1)
        if unspaced >= 0 and "[" not in cursor.text[at:unspaced]:
            message = "this arrow is read as part of the name before it"
            return cursor.source.error(unspaced, message, "Put a space before '->'.")
        hint = _RULE_HINT
        if cursor.peek() == "[":
            hint = "Remove the space before '['." if self._features else _HINTS["["]
        return cursor.expected("'->'", hint)

    def _unexpected(self, role: str) -> InputError:
        cursor = self._cursor
        hint = _HINTS.get(cursor.peek(), _RULE_HINT)
        if cursor.match(_PROBABILITY):
            hint = (
                "Probabilities belong in a file named .pcfg, which has no features. "
                'In Python, write loads(text, "pcfg").'
            )
        return cursor.expected(role, hint)


def _one_line(written: str) -> str:
    """The text with its white space collapsed, except in quotes."""
    written = written.strip()
    collapsed = " ".join(written.split())
    if collapsed == written:
        return written
    return _QUOTED_OR_SPACE.sub(lambda match: joined(match[1] or " "), written)


def _is_bare(daughter: Term) -> bool:
    return len(daughter.parts) == 2 and daughter.parts[1].text == CATEGORY


def _names(terms: tuple[Term, ...], kinds: tuple[int, ...]) -> set[str]:
    return {part.text for term in terms for part in term.walk() if part.kind in kinds}


def _with_controls(
    productions: list[Production], controls: tuple[Term, ...], where: str
) -> list[Production]:
    """Gives each control to the productions that have all its names; to all if none has."""
    offered = [_names((p.mother, *p.daughters), (CHOICE,)) for p in productions]
    given: list[list[Term]] = [[] for _ in productions]
    for control in controls:
        tested = _names((control,), (IS, RANK))
        takers = [own for own, names in zip(given, offered, strict=True) if tested <= names]
        for own in takers or given:
            own.append(control)
    return [
        p._replace(name=f"{p.name} {where}", controls=tuple(own)) if own else p
        for p, own in zip(productions, given, strict=True)
    ]

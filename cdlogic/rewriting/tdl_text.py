"""Writes terms as TDL."""

from collections.abc import Sequence

from cdlogic.grammar.description import Settings
from cdlogic.rewriting.comments import KeptComments
from cdlogic.structures.terms import (
    AND,
    CHOICE,
    FEATURE,
    FOREIGN,
    LIST,
    LITERAL,
    TAG,
    TYPE,
    Definition,
    Term,
)

_WIDTH = 100


def conjunction(parts: Sequence[Term]) -> Term:
    """The parts joined by `&`, or the part itself if there is one."""
    return parts[0] if len(parts) == 1 else Term(AND, "", tuple(parts), 0)


def name_as_written(definition: Definition) -> str:
    """A definition's name with the capitals that its file gives it."""
    written = definition.source.text[definition.at : definition.at + len(definition.name)]
    return written if written.lower() == definition.name else definition.name


class TdlWriter:
    """Lays terms out as TDL within 100 columns, with the list types of a grammar's settings."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def definition(
        self,
        head: str,
        body: Term,
        remarks: KeptComments,
        controls: Sequence[str] = (),
        one_line: bool = False,
    ) -> str:
        """A whole definition, from its comments to its final dot.

        `head` is the name and the operator, with any affix patterns after them.
        """
        parts = self.conjuncts(body)
        rest = [part for part in parts if part.kind != TYPE]
        types = " & ".join(part.text for part in parts if part.kind == TYPE)
        gap = " " if one_line else "\n  "
        blocks = [gap + block for block in self._blocks(rest, None if one_line else 2)]
        if types or not blocks:
            blocks.insert(0, ("\n  " if "\n" in head else " ") + (types or self._settings.top_type))
        text = head + " &".join(blocks)
        if remarks.docstrings:
            text += gap + '"""' + "\n".join(dict.fromkeys(remarks.docstrings)) + '"""'
        if controls:
            text += f"{gap}:where " + (", " if one_line else ",\n         ").join(controls)
        return "\n".join([*remarks.comments, f"{text}."])

    def conjuncts(self, term: Term) -> list[Term]:
        """A term's parts: types but the top one, then other values, then each feature once."""
        heads: list[Term] = []
        features: dict[str, list[Term]] = {}
        pending = [term]
        while pending:
            part = pending.pop()
            if part.kind == AND and self._difference_items(part) is None:
                pending += reversed(part.parts)
            elif part.kind == FEATURE:
                features.setdefault(part.text, []).append(part.parts[0])
            elif part.kind == FOREIGN:
                continue  # it is not written, but follows from its feature
            elif part.kind != TYPE or (
                part.text != self._settings.top_type and all(part[:2] != h[:2] for h in heads)
            ):
                heads.append(part)
        heads.sort(key=lambda head: head.kind != TYPE)
        return heads + [Term(FEATURE, f, (conjunction(each),), 0) for f, each in features.items()]

    def value(self, term: Term, column: int | None = None) -> str:
        """A term as text: on one line, unless it starts at a `column` where it would not fit."""
        parts = self.conjuncts(term)
        if [part[:2] for part in parts] == [(TYPE, self._settings.null_type)]:
            return "< >"
        text = " & ".join(self._blocks(parts, None)) or self._settings.top_type
        if column is None or column + len(text) < _WIDTH:
            return text
        return f" &\n{' ' * column}".join(self._blocks(parts, column)) or text

    def _blocks(self, parts: list[Term], column: int | None) -> list[str]:
        blocks = [self._head(part, column) for part in parts if part.kind != FEATURE]
        inner = None if column is None else column + 2
        if features := [self._feature(part, inner) for part in parts if part.kind == FEATURE]:
            separator = ", " if inner is None else f",\n{' ' * inner}"
            blocks.append(f"[ {separator.join(features)} ]")
        return blocks

    def _feature(self, term: Term, column: int | None) -> str:
        path = term.text
        while len(inner := self.conjuncts(term.parts[0])) == 1 and inner[0].kind == FEATURE:
            term = inner[0]
            path += f".{term.text}"
        start = None if column is None else column + len(path) + 1
        return f"{path} {self.value(term.parts[0], start)}"

    def _head(self, term: Term, column: int | None) -> str:
        if term.kind == LITERAL:
            return '"' + term.text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        if term.kind == TAG:
            return "#" + term.text.replace(" ", "-")
        if term.kind == LIST:
            return self._list(term)
        if term.kind == CHOICE:
            return self._choice(term, column)
        if (items := self._difference_items(term)) is not None:
            return f"<! {', '.join(map(self.value, items))} !>" if items else "<! !>"
        return term.text

    def _choice(self, term: Term, column: int | None) -> str:
        name = f"${term.text}" if term.text else ""
        alternatives = [self.value(alternative.parts[0]) for alternative in term.parts]
        text = f"{name}( {' | '.join(alternatives)} )"
        if column is None or column + len(text) < _WIDTH:
            return text
        separator = f"\n{' ' * (column + len(name))}| "
        return f"{name}( {separator.join(alternatives)} )"

    def _list(self, term: Term) -> str:
        *items, tail = term.parts
        endings = {self._settings.null_type: "", self._settings.list_type: ", ..."}
        ending = endings.get(tail.text) if tail.kind == TYPE else None
        if ending is None:
            ending = f" . {self.value(tail)}"
        return f"< {', '.join(map(self.value, items))}{ending} >"

    def _difference_items(self, term: Term) -> tuple[Term, ...] | None:
        """The items, if this is what the reader makes of `<! a, b !>`."""
        if not is_difference_list(term):
            return None
        cells = term.parts[1].parts[0]
        *items, tail = cells.parts if cells.kind == LIST else (cells,)
        return tuple(items) if tail.parts[0][:2] == (TYPE, self._settings.list_type) else None


def is_difference_list(term: Term) -> bool:
    """Whether this is what the reader makes of `<! ... !>`.

    It ends one with a tag that has a space in it, as no written tag has.
    """
    if term.kind != AND or [part.text for part in term.parts[1:]] != ["LIST", "LAST"]:
        return False
    last = term.parts[2].parts
    return bool(last) and last[0].kind == TAG and " " in last[0].text

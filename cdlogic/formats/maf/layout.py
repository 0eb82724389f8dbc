"""Arranges the two lattices of a sentence in the linear, the mixed or the expanded form."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.maf.markup import Around, compounds
from cdlogic.formats.maf.validity import stretches
from cdlogic.formats.xml.elements import Element

FORMS = ("linear", "mixed", "expanded")


class PlacedElement(NamedTuple):
    """A finished `token` or `wordForm` on its edge. `covers` are the ranks of its tokens."""

    start: int
    end: int
    element: Element
    covers: tuple[int, ...]
    around: Around


class FlowLayout:
    """Lays sentences out in one of the `FORMS`.

    `unique` gives an element an id of its own, if it has one that is taken.
    """

    def __init__(self, form: str, unique: Callable[[Element], None]) -> None:
        self._form = form
        self._unique = unique

    def flow(
        self, tokens: Sequence[PlacedElement], words: Sequence[PlacedElement], text: str
    ) -> Iterator[Element]:
        """The elements of one sentence, in the order to write. `text` is for errors."""
        if self._form == "expanded":
            if tokens or words:
                yield self._global(tokens, words)
            return
        waiting = list(stretches(tokens))[::-1]
        rows = list(stretches(words))
        spans = [row[0].covers if _in_a_row(row) else () for row in rows]
        misread = compounds(spans)
        for rank, row in enumerate(rows):
            needed = max((each for word in row for each in word.covers), default=-1)
            while waiting and waiting[-1][0].covers[0] <= needed:
                yield self._tokens(waiting.pop(), text)
            if rank in misread or not _in_a_row(row):
                yield self._local(row, "init", "final", text)
            elif len(row) == 1 and not _kept(row, "wfAlt"):
                yield row[0].element
            else:
                yield self._wrapped("wfAlt", {}, row, [word.element for word in row])
        yield from (self._tokens(row, text) for row in reversed(waiting))

    def _tokens(self, row: Sequence[PlacedElement], text: str) -> Element:
        if len(row) == 1 and _in_a_row(row):
            return row[0].element
        return self._local(row, "tinit", "tfinal", text)

    def _local(self, row: Sequence[PlacedElement], first: str, last: str, text: str) -> Element:
        if self._form == "linear":
            raise InputError(
                f"the linear form of MAF cannot hold the lattice of '{text[:60]}'",
                hint="Words or tokens overlap, or transitions have attributes: use the mixed form.",
            )
        ends = {first: f"s{row[0].start}", last: f"s{max(label.end for label in row)}"}
        return self._wrapped("fsm", ends, row, list(self._transitions(row, "s{}".format)))

    def _global(self, tokens: Sequence[PlacedElement], words: Sequence[PlacedElement]) -> Element:
        """A state of the words has the name of the state where their tokens start, if it can."""
        last_token = max((label.end for label in tokens), default=0)
        last_word = max((label.end for label in words), default=0)
        shared = {0: 0} | ({last_token: last_word} if last_token else {})
        placed = set(shared.values())
        for word in words:
            if word.covers and word.start not in placed:
                state = tokens[min(word.covers)].start
                placed.add(shared.setdefault(state, word.start))
        names = {word_state: f"s{state}" for state, word_state in shared.items()}

        def name(vertex: int) -> str:
            return names.get(vertex) or f"w{vertex}"

        ends = {"init": "s0", "final": name(last_word) if words else "s0"}
        ends |= {"tinit": "s0", "tfinal": f"s{last_token}"}
        transitions = [*self._transitions(tokens, "s{}".format), *self._transitions(words, name)]
        return self._wrapped("fsm", ends, [*tokens, *words], transitions)

    def _transitions(
        self, row: Sequence[PlacedElement], name: Callable[[int], str]
    ) -> Iterator[Element]:
        groups: dict[tuple[object, ...], list[PlacedElement]] = {}
        for label in row:
            # The expanded form has no `wfAlt`, unless there is one with attributes to keep.
            joins = label.element.name == "wordForm" and (
                self._form != "expanded" or _kept([label], "wfAlt")
            )
            key = (label.start, label.end, label.around) if joins else (label.element,)
            groups.setdefault(key, []).append(label)
        for group in groups.values():
            inside = [label.element for label in group]
            if len(group) > 1 or _kept(group, "wfAlt"):
                inside = [self._wrapped("wfAlt", {}, group, inside)]
            ends = {"source": name(group[0].start), "target": name(group[0].end)}
            yield self._wrapped("transition", ends, group, inside)

    def _wrapped(
        self,
        name: str,
        own: dict[str, str],
        labels: Sequence[PlacedElement],
        children: list[Element],
    ) -> Element:
        element = Element(name, own, children)
        if kept := _kept(labels, name):
            element.attributes.update(kept)
            self._unique(element)
        return element


def _kept(labels: Sequence[PlacedElement], name: str) -> dict[str, str]:
    wrappers = (each for label in reversed(labels) for each in label.around if each.name == name)
    return {key: value for each in wrappers for key, value in each.attributes.items()}


def _in_a_row(row: Sequence[PlacedElement]) -> bool:
    """Whether the edges need no `fsm`."""
    first = row[0]
    return all(
        (label.start, label.end, label.around) == (first.start, first.end, first.around)
        for label in row
    ) and all(wrapper.name == "wfAlt" for wrapper in first.around)

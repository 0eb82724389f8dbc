"""Turns the elements of one feature structure into terms. Pointers are followed, as copies."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from cdlogic.errors import InputError
from cdlogic.formats.controls import read_controls, too_deep
from cdlogic.formats.tei.atoms import ATOMIC, TUPLE, read_atoms, symbol
from cdlogic.formats.tei.library import TeiLibrary
from cdlogic.formats.tei.members import collection, merged
from cdlogic.formats.xml.elements import OWN, Element
from cdlogic.limits import Limits
from cdlogic.source import Source, normalize
from cdlogic.structures import terms, values
from cdlogic.structures.terms import ALTERNATIVE, AND, CHOICE, FEATURE, LITERAL, TAG, TYPE, Term
from cdlogic.words.cases import TagPath

ALL, CHOICE_NAME, RANKS = f"{OWN}all", f"{OWN}choice", f"{OWN}ranks"
DECLARED, WHERE = f"{OWN}choices", f"{OWN}where"
VALUES = ATOMIC | {"fs", "vAlt", "vLabel", "vColl", "coll", "vMerge", "vNot", "default", ALL}

_FREE_COPIES = 50_000
_WIDEST_CHOICE = 100_000
_TRUTH_VALUES = [values.atom(True), values.atom(False)]
_OPEN_NEGATION = (
    "a <vNot> inside an alternative or a collection needs the values that its feature can have"
)
_OPEN_NEGATION_HINT = "Declare them in a <vRange>, or list those allowed in a <vAlt>."


class ValuePlace(NamedTuple):
    """Where a value stands. It is `certain` outside every alternative and collection."""

    path: TagPath = ()
    type: str | None = None  # of the structure that has the last feature of the path
    certain: bool = True
    scope: int = 0  # of labels and of the names of choices
    above: tuple[Element, ...] = ()


class Exclusion(NamedTuple):
    """A `vNot` of a feature whose values are not known: anything but these atoms."""

    path: TagPath
    atoms: tuple[str, ...]
    at: int = 0


class TeiDescriber:
    """Turns the elements of one structure into terms.

    On the way it collects what the whole must meet: the `declared` choices, `controls`,
    `exclusions`, and the paths that are `typed`.
    """

    def __init__(self, library: TeiLibrary, limits: Limits) -> None:
        self._library = library
        self._document = library.document
        self._nesting = limits.nesting
        self._uses = Counter[Element]()
        self._copies = 0
        self._scopes = 0
        self._names: dict[tuple[int, str], str] = {}
        self._arities: dict[str, int] = {}
        self.declared: list[Term] = []
        self.controls: list[Term] = []
        self.exclusions: list[Exclusion] = []
        self.typed: list[tuple[TagPath, str]] = []
        self.unifies_repeats = False

    def value(self, element: Element, place: ValuePlace) -> Term:
        """The term of an element that is a value, such as an `fs`, a `symbol` or a `vAlt`."""
        at = self._use(element, place)
        place = place._replace(above=(*place.above, element))
        if pointer := element.get("copyOf") or element.get("sameAs"):
            return self._pointed(pointer, element, place)
        for declaration in (element.get(DECLARED) or "").split():
            self._declare(declaration, element, place)
        term = self._content(element, place, at)
        if where := element.get(WHERE):
            self._control(where, element, place)
        label = element.get("coref") or element.get("varname")  # as XMG writes them
        return Term(AND, "", (term, _tag(label, place, at)), at) if label else term

    def fresh(self, place: ValuePlace) -> ValuePlace:
        """The same place, for a copy whose labels and choices are its own."""
        self._scopes += 1
        return place._replace(scope=self._scopes)

    def _use(self, element: Element, place: ValuePlace) -> int:
        document = self._document
        if len(place.above) > self._nesting:
            raise too_deep(document.source, element.at, self._nesting)
        count = self._uses[element]
        self._uses[element] += 1
        if count and element in place.above:
            message = f"the pointers of '{element.id or element.name}' lead back to it"
            raise document.error(element, message, "Write a cycle with <vLabel>.")
        self._copies += bool(count)
        if self._copies > _FREE_COPIES:
            message = f"the pointers of this structure copy over {_FREE_COPIES:,} elements"
            raise document.error((*place.above, element)[0], message, "Share them with <vLabel>.")
        return document.nth_use(element, count)

    def _pointed(self, pointer: str, element: Element, place: ValuePlace) -> Term:
        if self._library.leaves_out(pointer.strip(), element):
            return Term(AND, "", (), element.at)
        target = self._library.target(pointer.strip(), element)
        if target.name not in VALUES:
            message = f"{pointer} is a <{target.name}>, not a value"
            raise self._document.error(element, message, "Point at a structure or a symbol.")
        return self.value(target, self.fresh(place))

    def _content(self, element: Element, place: ValuePlace, at: int) -> Term:
        document, name = self._document, element.name
        if name in ATOMIC:
            if element.get("varname") and element.get("value") is None:
                return Term(AND, "", (), at)
            return _one_of_atoms(read_atoms(document, element), at)
        if name not in VALUES:
            hint = "A value is a symbol, string, binary, numeric, fs, vAlt, vColl, vLabel or vNot."
            raise document.error(element, f"<{name}> is not a value", hint)
        document.refuse_text(element)
        if name == "fs":
            return self._structure(element, place, at)
        if name == "vAlt":
            return self._choice(element, place, at)
        if name == "vNot":
            return self._negation(element, place, at)
        if name == "default":
            default = self._library.default(place.type, "".join(place.path[-1:]), element)
            return self.value(default, self.fresh(place))
        if name in ("vLabel", ALL):
            parts = [self.value(child, place) for child in element.children]
            if name == "vLabel":
                parts.append(_tag(document.required(element, "name"), place, at))
            return Term(AND, "", tuple(parts), at)
        return self._collection(element, place, at)

    def _structure(self, element: Element, place: ValuePlace, at: int) -> Term:
        type_ = element.get("type")
        features = []
        for pointer in (element.get("feats") or "").split():
            if self._library.leaves_out(pointer, element):
                continue
            features.append(self._library.target(pointer, element))
            if features[-1].name != "f":
                message = f"{pointer} is a <{features[-1].name}>, not a feature"
                raise self._document.error(element, message, "Point at an <f>.")
        for child in element.children:
            if child.name != "f":
                raise self._document.misplaced(child, element, "<f>")
        parts = list(self._features(features + element.children, place._replace(type=type_)))
        if type_:
            self.typed.append((place.path, type_))
            category = Term(LITERAL, values.atom(normalize(type_)), (), at)
            parts.append(Term(FEATURE, terms.CATEGORY, (category,), at))
        return bracketed(parts, at)

    def _features(self, features: Sequence[Element], place: ValuePlace) -> Iterator[Term]:
        """Lazily, so that a level of nesting takes no more of Python's stack."""
        by_name: dict[object, list[Element]] = {}
        for each in features:
            by_name.setdefault(normalize(each.get("name") or "") or each, []).append(each)
        if not self._library.repeats_choose:
            self.unifies_repeats |= len(by_name) < len(features)
            return map(self.feature, features, repeat(place))
        return map(self._one_feature, by_name.values(), repeat(place))

    def _one_feature(self, namesakes: Sequence[Element], place: ValuePlace) -> Term:
        if len(namesakes) == 1:
            return self.feature(namesakes[0], place)
        found = [self.feature(each, place._replace(certain=False)) for each in namesakes]
        alternatives = []
        for element, feature in zip(namesakes, found, strict=True):
            value = feature.parts[0] if feature.parts else feature
            value = value.parts[0] if len(value.parts) == 1 else value
            alternatives.append(_alternative(value, [*element.children, element][0]))
        name, at = normalize(namesakes[0].get("name") or ""), found[0].at
        return Term(FEATURE, name, (Term(CHOICE, "", tuple(alternatives), at),), at)

    def feature(self, element: Element, place: ValuePlace) -> Term:
        """The term of an `f`, with its value."""
        document = self._document
        at = self._use(element, place)
        if pointer := element.get("copyOf"):
            if self._library.leaves_out(pointer, element):
                return Term(AND, "", (), at)
            above = (*place.above, element)
            return self.feature(self._library.target(pointer, element), place._replace(above=above))
        name = normalize(document.required(element, "name"))
        place = place._replace(path=(*place.path, name))
        parts = []
        if pointer := element.get("fVal"):
            parts.append(self._pointed(pointer, element, place))
        if element.get("org"):  # as FSC writes a list
            parts.append(self._collection(element, place, at))
        elif element.children:
            document.refuse_text(element)
            # Corpora write alternatives side by side, without a `vAlt`.
            first, *others = children = element.children
            parts.append(self.one_of(children, place, at) if others else self.value(first, place))
        elif text := element.text.strip():
            parts.append(Term(LITERAL, symbol(text), (), at))
        return Term(FEATURE, name, (Term(AND, "", tuple(parts), at),), at)

    def one_of(
        self, elements: Sequence[Element], place: ValuePlace, at: int, name: str = ""
    ) -> Term:
        """A choice among these values, or the value itself if there is one."""
        if len(elements) == 1:
            return self.value(elements[0], place)
        inner = place._replace(certain=False)
        alternatives = [_alternative(self.value(each, inner), each) for each in elements]
        return Term(CHOICE, name, tuple(alternatives), at)

    def _choice(self, element: Element, place: ValuePlace, at: int) -> Term:
        document, children = self._document, element.children
        if not children:
            raise document.error(element, "<vAlt> has no alternatives", "Put values in it.")
        name = self._name(element.get(CHOICE_NAME) or "", place)
        if element.get(RANKS) is None:
            return self.one_of(children, place, at, name)
        # Each child has the ranks that select it. Any other rank says nothing here.
        ranks = [each.split("+") for each in element.attributes[RANKS].split()]
        known = {str(rank + 1): rank for rank in range(self._arities.get(name, 0))}
        if len(ranks) != len(children) or any(r not in known for each in ranks for r in each):
            hint = f"Give each alternative its ranks in a choice that {DECLARED} lists."
            raise document.error(element, f"{RANKS} does not fit this <vAlt>", hint)
        alternatives = list(_vacuous(len(known), at))
        for child, own in zip(children, ranks, strict=True):
            alternative = _alternative(self.value(child, place._replace(certain=False)), child)
            for rank in own:
                alternatives[known[rank]] = alternative
        return Term(CHOICE, name, tuple(alternatives), at)

    def _name(self, name: str, place: ValuePlace) -> str:
        if name and (place.scope, name) not in self._names:
            unique = name
            while unique in self._names.values():
                unique += "_"
            self._names[place.scope, name] = unique
        return self._names.get((place.scope, name), "")

    def _declare(self, declaration: str, element: Element, place: ValuePlace) -> None:
        name, _, digits = declaration.rpartition(":")
        if not (
            name and digits.isdecimal() and len(digits) < 9 and 0 < int(digits) < _WIDEST_CHOICE
        ):
            message = f"'{declaration}' is not a choice with its number of alternatives"
            raise self._document.error(element, message, "Write it as gender:2.")
        self._refuse_uncertain(DECLARED, element, place)
        name = self._name(name, place)
        self._arities[name] = int(digits)
        self.declared.append(Term(CHOICE, name, _vacuous(int(digits), element.at), element.at))

    def _refuse_uncertain(self, attribute: str, element: Element, place: ValuePlace) -> None:
        if not place.certain:
            message = f"{attribute} cannot stand inside an alternative or a collection"
            raise self._document.error(element, message, "Move it to the outermost structure.")

    def _control(self, text: str, element: Element, place: ValuePlace) -> None:
        self._refuse_uncertain(WHERE, element, place)
        source = Source(WHERE, text)
        try:
            controls, end = read_controls(source, 0, len(source.text), self._nesting)
            if rest := source.text[end:].strip():
                raise InputError(f"cannot read {rest[:30]!r}", hint="Put commas between controls.")
        except InputError as error:
            raise self._document.error(
                element, f"in {WHERE}: {error.message}", error.hint
            ) from None

        def moved(term: Term) -> Term:
            is_test = term.kind in (terms.IS, terms.RANK)
            text = self._name(term.text, place) if is_test else term.text
            return Term(term.kind, text, tuple(map(moved, term.parts)), element.at)

        self.controls += map(moved, controls)

    def _collection(self, element: Element, place: ValuePlace, at: int) -> Term:
        kind = "tuple" if element.get(TUPLE) else element.get("org") or "list"
        members = [
            self.value(child, place._replace(path=(*place.path, str(n)), type=None, certain=False))
            for n, child in enumerate(element.children)
        ]
        make = merged if element.name == "vMerge" else collection
        return make(self._document.source, kind, members, at)

    def _negation(self, element: Element, place: ValuePlace, at: int) -> Term:
        document = self._document
        if len(element.children) != 1:
            raise document.error(element, "<vNot> takes one value", "Join several with <vAlt>.")
        [child] = element.children
        if child.name == "vNot" and len(child.children) == 1:
            return self.value(child.children[0], place)
        excluded = atoms_of(self.value(child, place._replace(certain=False)))
        if excluded is None or not place.path:
            hint = "List the values that are allowed, in a <vAlt>."
            raise document.error(element, "only the atoms of a feature can be negated", hint)
        known = self._library.range_of(place.type, place.path[-1])
        if known is None and set(excluded) <= set(_TRUTH_VALUES):
            known = _TRUTH_VALUES
        if known is None:
            if not place.certain:
                raise document.error(element, _OPEN_NEGATION, _OPEN_NEGATION_HINT)
            self.exclusions.append(Exclusion(place.path, tuple(excluded), at))
            return Term(AND, "", (), at)
        left = [atom for atom in known if atom not in excluded]
        if not left:
            message = f"this excludes every value of '{place.path[-1]}'"
            raise document.error(element, message, "Leave one, or widen its <vRange>.")
        return _one_of_atoms(left, at)


def bracketed(features: Sequence[Term], at: int) -> Term:
    """The term of a structure with these features, as .fcfg brackets would give it."""
    slashed = any(feature.text == terms.SLASH for feature in features)
    type_ = Term(TYPE, terms.SLASHED if slashed else terms.UNSLASHED, (), at)
    return Term(AND, "", (type_, *features), at)


def atoms_of(term: Term) -> list[str] | None:
    """The atoms of a term that is one atom, or a choice of atoms."""
    inside = list(term.walk())
    if any(each.kind not in (LITERAL, CHOICE, ALTERNATIVE, AND) for each in inside):
        return None
    return list(dict.fromkeys(each.text for each in inside if each.kind == LITERAL)) or None


def _tag(label: str, place: ValuePlace, at: int) -> Term:
    return Term(TAG, f"{label}@{place.scope}", (), at)


def _alternative(term: Term, element: Element) -> Term:
    written = term.text if term.kind == LITERAL else element.get("n") or element.get("type")
    return Term(ALTERNATIVE, written or element.id or f"<{element.name}>", (term,), term.at)


def _one_of_atoms(atoms: Sequence[str], at: int) -> Term:
    literals = [Term(LITERAL, atom, (), at) for atom in atoms]
    if len(literals) == 1:
        return literals[0]
    return Term(CHOICE, "", tuple(Term(ALTERNATIVE, t.text, (t,), at) for t in literals), at)


def _vacuous(arity: int, at: int) -> tuple[Term, ...]:
    nothing = (Term(AND, "", (), at),)
    return tuple(Term(ALTERNATIVE, str(rank + 1), nothing, at) for rank in range(arity))

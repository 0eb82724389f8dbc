"""Two faults that ACE lets pass in a definition. Each is mended as ACE reads it, with a warning.

A path that has two values in one pair of brackets keeps the first if they clash. An instance may
have, at its top, a feature that its type does not allow. Neither is looked for until a definition
has failed to build.
"""

import re
from collections.abc import Iterator

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.structures import terms
from cdlogic.structures.builder import Builder
from cdlogic.structures.describe import ClashError, Describer, StringClashError
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.signature import TOP
from cdlogic.structures.template import Template
from cdlogic.structures.terms import Definition, Term, conjuncts

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*+"|;[^\n]*|\#\|.*?\|\#', re.S)


class Mender:
    """Builds definitions as ACE would, mending the two faults above with a warning for each.

    It changes the list of pieces in place, so that all who build it later get the same.
    """

    def __init__(
        self, hierarchy: Hierarchy, cons_type: str, warnings: list[CdlogicWarning]
    ) -> None:
        self._hierarchy = hierarchy
        self._cons_type = cons_type
        self._warnings = warnings

    def template(self, builder: Builder, pieces: list[Definition]) -> Template:
        """The template of an instance, mended if it does not build as it is written."""
        try:
            return builder.template(pieces)
        except InputError:
            if self.drop_second_values(pieces):
                return self.template(builder, pieces)
            if not builder.describer.infers:  # so no feature is foreign
                raise
        self._allow_foreign_features(pieces)
        return builder.template(pieces)

    def drop_second_values(self, pieces: list[Definition]) -> bool:
        """Drop each value that clashes with an earlier one in its brackets. True if any did."""
        before = len(self._warnings)
        for index, piece in enumerate(pieces):
            mended: dict[int, Term] = {}
            for term in reversed(_definite(piece.body)):  # the innermost first
                parts = [mended.get(id(part), part) for part in term.parts]
                if term.kind == terms.AND:
                    parts = [p for run in _brackets(piece, parts) for p in self._agreed(piece, run)]
                mended[id(term)] = term._replace(parts=tuple(parts))
            pieces[index] = piece._replace(body=mended[id(piece.body)])
        return len(self._warnings) > before

    def _agreed(self, piece: Definition, features: list[Term]) -> list[Term]:
        kept: list[Term] = []
        for feature in features:
            rivals = [each for each in kept if each.text == feature.text]
            if (
                rivals
                and (clash := self._clash(piece, [*rivals, feature]))
                and not self._clash(piece, [feature])
                and not self._clash(piece, [*rivals, _only_tags(feature)])
            ):
                message = f"{clash.message}, so as in ACE this second {feature.text} is ignored"
                hint = "Give a path one value in one pair of brackets."
                self._warnings.append(piece.source.warning(feature.at, message, hint))
                feature = _only_tags(feature)
            kept.append(feature)
        return kept

    def _clash(self, piece: Definition, features: list[Term]) -> ClashError | None:
        describer = Describer(self._hierarchy, self._cons_type, infer=False)
        root = describer.space.new(TOP)
        try:
            for feature in features:  # ACE puts the tags in last, and a clash there is fatal
                describer.describe(piece, feature, root, None, {})
        except StringClashError:
            return None
        except ClashError as clash:
            return clash
        return None

    def _allow_foreign_features(self, pieces: list[Definition]) -> None:
        hierarchy = self._hierarchy
        type_ = TOP
        for _, term in conjuncts(pieces, terms.TYPE):
            if term.text not in hierarchy.types or (type_ := self._meet(type_, term)) < 0:
                return
        allowed = {
            hierarchy.feature_names[feature]
            for feature, owner in hierarchy.introducers.items()
            if hierarchy.is_below(type_, owner)
        }
        foreign = {}
        for piece, term in conjuncts(pieces, terms.FEATURE) if type_ != TOP else ():
            if term.text not in allowed and term.text not in foreign:
                foreign[term.text] = Term(terms.FOREIGN, term.text, (), pieces[0].at)
                message = f"{piece.name} is a {hierarchy.show(type_)}, which has no {term.text}"
                hint = did_you_mean(term.text, allowed, "Check the path, or the type.")
                self._warnings.append(
                    piece.source.warning(
                        term.at, f"{message}; as in ACE, it is kept", hint, "foreign feature"
                    )
                )
        body = pieces[0].body
        pieces[0] = pieces[0]._replace(body=body._replace(parts=(*foreign.values(), *body.parts)))

    def _meet(self, type_: int, named: Term) -> int:
        return self._hierarchy.meet(type_, self._hierarchy.types[named.text])


def _definite(body: Term) -> list[Term]:
    """The terms outside any choice, outermost first. Inside one, a clash kills the alternative."""
    found = [body]
    for term in found:
        found += () if term.kind == terms.CHOICE else term.parts
    return found


def _brackets(piece: Definition, parts: list[Term]) -> Iterator[list[Term]]:
    """The parts, in runs that share a pair of brackets. Only the text still shows those."""
    run: list[Term] = []
    for part in parts:
        if run:
            between = _STRING_OR_COMMENT.sub(" ", piece.source.text[run[-1].at : part.at])
            if not (part.kind == run[-1].kind == terms.FEATURE and between.rstrip()[-1:] == ","):
                yield run
                run = []
        run.append(part)
    yield run


def _only_tags(feature: Term) -> Term:
    """The feature with nothing in its value but the paths to its tags."""
    kept: dict[int, Term] = {}
    for term in reversed(list(feature.walk())):
        parts = tuple(kept[id(part)] for part in term.parts if id(part) in kept)
        if term.kind == terms.TAG or (parts and term.kind in (terms.AND, terms.FEATURE)):
            kept[id(term)] = term._replace(parts=parts)
    return kept.get(id(feature)) or feature._replace(parts=(Term(terms.AND, "", (), feature.at),))

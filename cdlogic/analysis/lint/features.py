"""Finds slips in how features are written: misspelt, given twice, or a set for a choice."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from cdlogic.analysis.lint.finding import Finding
from cdlogic.analysis.lint.wording import is_slip, quoted
from cdlogic.errors import did_you_mean
from cdlogic.grammar.description import PhraseStructureDescription, TypedDescription
from cdlogic.source import Source
from cdlogic.structures import terms, values
from cdlogic.structures.hierarchy import Hierarchy
from cdlogic.structures.terms import Term


def typed_features(description: TypedDescription, hierarchy: Hierarchy) -> Iterator[Finding]:
    """The features of a TDL grammar that are written once and look like a slip for another.

    A type that misspells a feature introduces a new one, which nothing else then mentions.
    """
    instances = (each for status in description.instances.values() for each in status.values())
    uses: Counter[str] = Counter()
    for pieces in (*description.types.values(), *(each.pieces for each in instances)):
        for piece in pieces:
            uses.update(term.text for term in piece.body.walk() if term.kind == terms.FEATURE)
    owners = {hierarchy.feature_names[f]: type_ for f, type_ in hierarchy.introducers.items()}
    settings = description.settings
    configured = {*settings.orth_path, *settings.label_path, *settings.deleted_daughters}
    for name, owner in owners.items():
        if uses[name] != 1 or name in configured:
            continue
        # Types declare many features for later use, so a slip needs a likely target.
        targets = [
            other
            for other, other_owner in owners.items()
            if is_slip(name, other)
            and (other_owner != owner or uses[other] > 1)
            and hierarchy.meet(owner, other_owner) >= 0
        ]
        if not targets:
            continue
        hint = f"Did you mean '{max(targets, key=uses.__getitem__)}'?"
        for piece in description.types[hierarchy.names[owner]]:
            for term in piece.body.walk():
                if term.kind == terms.FEATURE and term.text == name:
                    yield _used_once(piece.source, term, hint)


def _used_once(source: Source, feature: Term, hint: str) -> Finding:
    message = f"the feature {feature.text} is used only once"
    return Finding("feature-used-once", source.locate(feature.at), message, hint)


def untyped_features(description: PhraseStructureDescription) -> Iterator[Finding]:
    """The features of a .fcfg that are used once, given two values, or given a set for a choice."""
    source = description.source
    # By offset, since the productions of one line share their mother.
    symbols = {description.start.at: description.start}
    for production in description.productions:
        symbols.update({each.at: each for each in (production.mother, *production.daughters)})
    uses: dict[str, list[Term]] = defaultdict(list)
    for symbol in symbols.values():
        for term in symbol.walk():
            if term.kind == terms.AND:
                features = [part for part in term.parts if _is_written_feature(part)]
                yield from _written_twice(source, features)
                for feature in features:
                    uses[feature.text].append(feature)
    for name, features in uses.items():
        if len(features) == 1:
            others = [other for other in uses if other != name]
            slips = [o for o in others if o.lower() == name.lower() or is_slip(name, o)]
            hint = did_you_mean(name, others, "Nothing else tests or sets it. Check its spelling.")
            yield _used_once(source, features[0], f"Did you mean '{slips[0]}'?" if slips else hint)
        yield from _sets_for_choices(source, features)


def _is_written_feature(term: Term) -> bool:
    return term.kind == terms.FEATURE and term.text not in (terms.CATEGORY, terms.SLASH)


def _written_twice(source: Source, features: list[Term]) -> Iterator[Finding]:
    seen = set()
    for feature in features:
        # `AGR=?a, AGR=[NUM=sg]` is the way to constrain a shared value.
        if feature.parts[0].kind == terms.TAG:
            continue
        if feature.text in seen:
            yield Finding(
                "feature-introduced-twice",
                source.locate(feature.at),
                f"the feature {feature.text} is given two values in one structure",
                "They are unified. Write it once, or rename one.",
            )
        seen.add(feature.text)


def _atoms(value: Term) -> Iterator[Term]:
    if value.kind == terms.LITERAL:
        yield value
    elif value.kind in (terms.CHOICE, terms.ALTERNATIVE):
        for part in value.parts:
            yield from _atoms(part)


def _sets_for_choices(source: Source, features: list[Term]) -> Iterator[Finding]:
    atoms = [atom for feature in features for atom in _atoms(feature.parts[0])]
    plain = [atom for atom in atoms if atom.text[0] not in "{(<"]
    for atom in atoms if plain else ():
        members = values.python_value(atom.text) if atom.text[0] == "{" else None
        if not isinstance(members, frozenset) or not members:
            continue
        texts = list(map(values.atom, members))
        written = re.findall(r"[\w-]+", source.text[atom.at : source.text.find("}", atom.at)])
        order = {word: index for index, word in enumerate(written)}
        texts.sort(key=lambda text: (order.get(text.strip("'\""), len(order)), text))
        other = next((each for each in plain if each.text in texts), plain[0])
        name = features[0].text
        choice = f"({' | '.join(texts)})" if len(texts) > 1 else texts[0]
        yield Finding(
            "set-for-choice",
            source.locate(atom.at),
            f"{quoted('{' + ', '.join(texts) + '}')} is a set, which does not unify with "
            f"{quoted(f'{name}={other.text}')} (line {source.locate(other.at).line}); "
            f"for a choice, write `{choice}`",
            f"Write {name}={choice}.",
        )

"""The entries that a config's `tag-entries` and `tag-values` give the words of a dictionary."""

from collections.abc import Sequence

from cdlogic.grammar.description import NamedPath, Settings
from cdlogic.source import Source
from cdlogic.structures import terms
from cdlogic.structures.terms import Definition, Term
from cdlogic.words.lattice import Token

TagValues = tuple[tuple[NamedPath, str], ...]


def definition(
    settings: Settings,
    sources: Sequence[Source],
    type_: str,
    word: Token | None = None,
    cases: Sequence[TagValues] = (),
) -> Definition:
    """The definition of a word's entry of one type, with a choice between its `cases`.

    With no word, it has what all the entries of that type have in common.
    """
    if word or not cases:
        place = settings.tag_entry_places[[line[1] for line in settings.tag_entries].index(type_)]
    else:  # a line of the values, tried alone
        lines = [line[1:] for line in settings.tag_values]
        place = settings.tag_value_places[lines.index(cases[0][0])]
    source, at = next(each for each in sources if each.name == place[0]), place[1]

    def at_path(path: NamedPath, term: Term) -> Term:
        for feature in reversed(path):
            term = Term(terms.FEATURE, feature, (term,), at)
        return term

    def described(values: TagValues) -> Term:
        parts = (at_path(path, Term(terms.TYPE, name, (), at)) for path, name in values)
        return Term(terms.AND, "", tuple(parts), at)

    parts = [Term(terms.TYPE, type_, (), at)]
    if word:
        form, lemma = (Term(terms.LITERAL, s, (), at) for s in (word.form, word.lemma or word.form))
        end = Term(terms.TYPE, settings.null_type, (), at)
        parts.append(at_path(settings.orth_path, Term(terms.LIST, "", (form, end), at)))
        parts += [at_path(settings.tag_lemma_path, lemma)] if settings.tag_lemma_path else []
    if len(cases) > 1:
        alternatives = (
            Term(terms.ALTERNATIVE, " ".join(name for _, name in each), (described(each),), at)
            for each in cases
        )
        parts.append(Term(terms.CHOICE, "inflection", tuple(alternatives), at))
    else:
        parts += map(described, cases)
    return Definition(type_, Term(terms.AND, "", tuple(parts), at), (), source, at, at)

"""Cuts a meaning down to the part that is in question: as an MRS, and in the author's words."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from delphin.mrs import CONSTANT_ROLE, EP, INTRINSIC_ROLE, MRS, HCons

from cdlogic.forest.placed import Span
from cdlogic.generation.asking.gist import Gist, declared
from cdlogic.words.lattice import Lattice

_NO_TENSE = ("", "untensed", "no_tense", "tense", "tensed")
_VOWELS = "aeiouy"


class Transcript:
    """The words of a sentence as its author wrote them."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        self.whole = " ".join(token.form for token in lattice.tokens)

    def _characters(self, word: Span) -> tuple[int, int] | None:
        tokens = [t for t in self._lattice.tokens if word[0] <= t.start and t.end <= word[1]]
        ends = [end for token in tokens for end in token.characters or ()]
        return (min(ends), max(ends)) if ends and self._lattice.text else None

    def word(self, word: Span) -> str:
        """The spelling of one word, which may have several tokens."""
        forms: dict[int, list[str]] = {word[0]: []}
        # Token mapping makes copies in lower case, and a capital sorts first.
        for token in sorted(self._lattice.tokens, key=lambda each: (each.start, each.form)):
            if token.start in forms and token.end <= word[1]:
                forms.setdefault(token.end, [*forms[token.start], token.form])
        spelled = " ".join(forms.get(word[1], ()))
        start, end = self._characters(word) or (0, 0)
        written = self._lattice.text[start:end]
        return written if _letters(written) == _letters(spelled) else spelled

    def text(self, words: Iterable[Span]) -> str:
        """Some words, with a space wherever they did not touch."""
        text, before = "", None
        for word in words:
            start, end = self._characters(word) or (-1, None)
            text += ("" if start == before else " ") + self.word(word)
            before = end
        return text.strip()

    def has(self, text: str) -> bool:
        """Whether the sentence has these very words in a row."""
        return _letters(text) in _letters(self._lattice.text or self.whole)

    def is_punctuation(self, word: Span) -> bool:
        return not any(map(str.isalnum, self.word(word)))


def _letters(text: str) -> str:
    return "".join(text.casefold().split()).replace("’", "'")


def completed(gist: Gist, core: Iterable[int], within: Collection[int] | None = None) -> set[int]:
    """Some relations with what they need to be said: arguments, quantifiers and names' parts.

    Nothing is added from outside `within`.
    """
    kept, pending = set[int](), list(core)
    while pending:
        number = pending.pop()
        if number not in kept:
            kept.add(number)
            pending += (n for n in _needed(gist, number) if within is None or n in within)
    return kept


def _needed(gist: Gist, number: int) -> Iterator[int]:
    node = gist.nodes[number]
    yield from node.targets.values()
    for other, each in enumerate(gist.nodes):
        if each.word == node.word and each.is_lexical:
            yield other
        elif number in each.targets.values() and gist.governor(other) == number:
            named = (gist.nodes[n] for n in gist.of_word[each.word])
            is_in_name = node.relation.carg and any(n.relation.carg for n in named)
            is_number = each.relation.carg and not each.predicate.pos
            is_owner = each.predicate.lemma == "poss"
            if each.relation.is_quantifier() or is_in_name or is_number or is_owner:
                yield other


def highest(gist: Gist, kept: Collection[int]) -> int:
    """The relation that a cut is a phrase of."""
    return next(number for number in gist.above if number in kept)


def words_of(gist: Gist, kept: Collection[int], transcript: Transcript) -> list[Span]:
    """The words that say some relations, with the empty ones that they bring, such as "is"."""
    content = {gist.nodes[number].word for number in kept}
    top = highest(gist, kept)
    found = content | {word for word, host in gist.hosts.items() if host in content}
    marks = {word for word in found - content if transcript.is_punctuation(word)}
    words = sorted(found - marks)
    if gist.sort(top) == "x" and gist.governor(top) is not None:
        words = [word for word in words if min(content) <= word <= max(content)]
    inner = {(a[1], b[0]) for a, b in pairwise(words)}
    return sorted([*words, *(word for word in gist.words if word in inner and word in marks)])


def reads_alone(gist: Gist, kept: Collection[int], transcript: Transcript) -> bool:
    """Whether the words of a cut are likely to be well formed without the others.

    Parsing them would not tell, since a robust grammar takes "a input" and "I to cancel it".
    """
    words, top = words_of(gist, kept, transcript), highest(gist, kept)
    if len(words) < 2 or not transcript.word(words[0])[0].isalnum():
        return False
    is_infinitive = gist.sort(top) == "e" and gist.properties(top).get("TENSE") in _NO_TENSE[:3]
    if is_infinitive and ("ARG1" in gist.nodes[top].targets or set(kept) - gist.below(top)):
        return False
    following = dict(pairwise(gist.words))
    articles = {
        node.word for node in gist.nodes if node.is_lexical and node.relation.is_quantifier()
    }
    for word, after in pairwise(words):
        initials = (transcript.word(each)[0].lower() for each in (after, following[word]))
        is_short = word in articles and len(transcript.word(word)) <= 2
        if is_short and len({each in _VOWELS for each in initials}) > 1:
            return False
    return True


def as_mrs(gist: Gist, kept: Collection[int], top: int) -> MRS:
    """The MRS of a statement whose main relation is `top`, and which has only those `kept`."""
    whole, relations = gist.mrs, []
    for number in sorted(kept):
        relation = gist.nodes[number].relation
        relations.append(EP(declared(relation.predicate), relation.label, dict(relation.args)))
    used = {v for each in relations for r, v in each.args.items() if r != CONSTANT_ROLE}
    labels = {each.label for each in relations}
    main = relations[sorted(kept).index(top)]
    handle = f"h{len(whole.variables) + 1}"
    if any(
        each.label == main.label and each.args.get(INTRINSIC_ROLE, "u")[0] == "x"
        for each in relations
    ):
        # What modified a noun is now said of it.
        main.label = f"h{len(whole.variables) + 2}"
    hcons = [each for each in whole.hcons if each.hi in used and each.lo in labels]
    if any(each.hi == whole.top for each in whole.hcons):
        hcons.append(HCons(handle, "qeq", main.label))
    else:
        handle = main.label
    variables = {name: dict(whole.variables.get(name, {})) for name in used}
    if gist.properties(top).get("TENSE", "") in _NO_TENSE:
        variables[main.iv] = _finite(whole)
    return MRS(handle, main.iv, relations, hcons, [], variables)


def _finite(whole: MRS) -> dict[str, str]:
    """The properties of a plain statement, in the tense of the sentence if it has one."""
    properties = dict(whole.variables.get(whole.index, {}))
    for name, value in properties.items():
        last = name.rpartition(".")[2].upper()
        if last == "SF":
            properties[name] = "prop"
        elif last == "TENSE" and value in _NO_TENSE:
            properties[name] = "pres"
        elif value == "+":
            properties[name] = "-"
    return properties

"""What the shipped French rules remove from UD French Sequoia, what they lose, and how fast.

An *analysis* is a row of the reference file: a span of characters, a lemma, codes and one
inflection code. Equal rows count once, and words that the dictionary lacks have none. Counted *by
line*, the codes of one dictionary line are one analysis, which goes only when they all do; lines
that differ in those codes alone are one. Counted *by part of speech*, so are all the lines of a
span that have the same one.

A word *loses its part of speech* if an analysis of exactly that word had the annotated one, and
none has it afterwards. A compound that still covers the word is no excuse. The share is of the
words that had it, so punctuation, names and numbers do not dilute it.
"""

import json
import lzma
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import cdlogic
from measure import Row, Unavailable, timed
from reference import find

Span = tuple[int, int]
Analysis = tuple[Span | None, str | None, tuple[str, ...], str]
_TOKENS_A_SECOND = 30_000


class Sentence(NamedTuple):
    """`words` has the annotated part of speech of each span. A contraction (`du`) has `_`."""

    text: str
    words: dict[Span, str]


class ShareRow(NamedTuple):
    """A percentage, whose target is to be at `least` or at `most` so much."""

    case: str
    part: int
    whole: int
    least: float | None = None
    most: float | None = None

    @property
    def percent(self) -> float:
        return 100 * self.part / self.whole

    def __str__(self) -> str:
        target, met = "none", ""
        if self.least is not None:
            target, met = f"at least {self.least:g}%", "yes" if self.percent >= self.least else "NO"
        if self.most is not None:
            target, met = f"at most {self.most:g}%", "yes" if self.percent <= self.most else "NO"
        figure = f"{self.percent:.2f}% ({self.part:,} of {self.whole:,})"
        return f"| {self.case} | {figure} |  |  | {target} | {met} |"


def sentences(split: str) -> list[Sentence]:
    found = []
    with lzma.open(
        find(f"lattice/fr_sequoia-ud-{split}.conllu.xz"), "rt", encoding="utf-8"
    ) as file:
        for line in file:
            if line.startswith("# text = "):
                found.append(Sentence(line.removeprefix("# text = ").rstrip("\n"), {}))
                offset = covered = 0
            elif line[0].isdigit():
                numbers, form, _, upos, *_ = line.split("\t")
                if "." not in numbers and int(numbers.split("-")[0]) > covered:
                    covered = int(numbers.split("-")[-1])
                    start = found[-1].text.index(form, offset)
                    offset = start + len(form)
                    found[-1].words[start, offset] = upos
    return found


def lines(lattice: cdlogic.Lattice) -> set[frozenset[Analysis]]:
    return {
        frozenset(
            (token.characters, token.lemma, token.tag.codes, inflection)
            for inflection in token.tag.inflections or [""]
        )
        for token in lattice.tokens
        if token.tag is not None
    }


def french_dictionary() -> "cdlogic.Dictionary":
    try:
        return cdlogic.Dictionary("fr")
    except cdlogic.InputError as error:
        raise Unavailable(error.message) from None


def quality(split: str) -> dict[str, ShareRow]:
    dictionary, rules = french_dictionary(), cdlogic.LocalGrammar("fr")
    to_dela = json.loads(find("lattice/upos-to-dela.json").read_text(encoding="utf-8"))
    count: Counter[str] = Counter()
    for text, words in sentences(split):
        result = rules.filter(dictionary.lattice(text))
        given = lines(result.original)
        before, after = set().union(*given), set().union(*lines(result.lattice))
        had, has = ({(span, codes[0]) for span, _, codes, _ in each} for each in (before, after))
        for span, upos in words.items():
            right = {(span, pos) for pos in to_dela.get(upos, ())}
            count["words"] += bool(right & had)
            count["lost"] += bool(right & had and not right & has)
        count.update(sentences=1, blocked=result.blocked, codes=len(before), lines=len(given))
        count.update({"pos": len(had), "pos gone": len(had - has)})
        count["codes gone"] += len(before - after)
        count["lines gone"] += sum(not line & after for line in given)
    case = f"French rules on Sequoia {split}:"
    return {
        "codes": ShareRow(
            f"{case} analyses removed, by inflection code", count["codes gone"], count["codes"], 20
        ),
        "lines": ShareRow(
            f"{case} analyses removed, by dictionary line", count["lines gone"], count["lines"], 20
        ),
        "pos": ShareRow(
            f"{case} analyses removed, by part of speech", count["pos gone"], count["pos"]
        ),
        "lost": ShareRow(
            f"{case} words that lose their part of speech", count["lost"], count["words"], most=0.5
        ),
        "blocked": ShareRow(f"{case} sentences kept whole", count["blocked"], count["sentences"]),
    }


def speed(every: int) -> Iterator[Row]:
    """The first pass builds the automaton as it goes. Tokens are the treebank's, `du` being one."""
    corpus = sentences("train")[::every]
    tokens = sum(len(sentence.words) for sentence in corpus)
    dictionary, rules = french_dictionary(), cdlogic.LocalGrammar("fr")

    def filter_all() -> None:
        for sentence in corpus:
            rules.filter(dictionary.lattice(sentence.text))

    for which in ("first", "second"):
        seconds, _ = timed(filter_all)
        case = f"text to filtered lattice, {which} pass over {tokens:,} tokens"
        target = round(tokens / _TOKENS_A_SECOND, 3)
        yield Row(f"{case}: {tokens / seconds:,.0f} a second", seconds, under=target)


def run(every: int = 1) -> Iterator[Row | ShareRow]:
    """`every` samples the timed text only."""
    yield from speed(every)
    yield from quality("dev").values()

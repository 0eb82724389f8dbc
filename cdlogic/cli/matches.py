"""What local grammars removed and found, as text and as JSON."""

from functools import lru_cache

from cdlogic import Filtering, Lattice, Match, Tag, Token
from cdlogic.cli.analyses import NOWHERE
from cdlogic.cli.output import json_text, number

_CONTEXT = 30
_MOST_KEPT = 1 << 15
_TRUTH = {False: "false", True: "true"}


def analysis_text(word: Token) -> str:
    """As in a DELA line: `passe,passer.V:P1s:P3s`."""
    text = word.form if word.lemma is None else f"{word.form},{word.lemma}"
    return text if word.tag is None else f"{text}.{word.tag}"


def removal_lines(filtering: Filtering) -> list[str]:
    """A line for each analysis that was removed, with the rules that removed it."""
    rows = [(analysis_text(each.word), ", ".join(each.rules)) for each in filtering.removed]
    width = min(40, max((len(word) for word, _ in rows), default=0))
    return [f"  removed {word:<{width}}  by {rules}" for word, rules in rows]


def blocked_text(filtering: Filtering) -> str | None:
    """The warning for a sentence that the rules leave no path; None for any other."""
    if filtering.obstacle is None:
        return None
    word, rules = filtering.obstacle.word, ", ".join(filtering.obstacle.rules)
    left, right = _around(filtering.original, (word,), word.characters)
    place = " ".join(f"{left}[{word.form}]{right}".split())
    return f"the rules leave no path, so all are kept: the last stops at '{place}', by {rules}"


def _around(
    lattice: Lattice, words: tuple[Token, ...], characters: tuple[int, int] | None
) -> tuple[str, str]:
    """The text before and after some words. Without offsets, it is the forms along one path."""
    if characters and lattice.text:
        start, end = characters
        return lattice.text[max(0, start - _CONTEXT) : start], lattice.text[end : end + _CONTEXT]
    arriving = {token.end: token for token in lattice.tokens}
    left = right = ""
    vertex = words[0].start
    while vertex in arriving and len(left) < _CONTEXT:
        left, vertex = f"{arriving[vertex].form} {left}", arriving[vertex].start
    vertex = words[-1].end
    while (leaving := lattice.starting_at(vertex)) and len(right) < _CONTEXT:
        right, vertex = f"{right} {leaving[0].form}", leaving[0].end
    return left[-_CONTEXT:], right[:_CONTEXT]


def concordance_line(lattice: Lattice, match: Match) -> str:
    """A match in its context, always at one column. A minus marks one that the rules removed."""
    left, right = _around(lattice, match.words, match.characters)
    line = f"{' ' if match.kept else '-'} {left:>{_CONTEXT}}[{match.text}]{right}"
    return "".join(" " if each.isspace() else each for each in line).rstrip()


def matches_text(before: int, after: int | None) -> str:
    """The total under a concordance. `after` is None without rules."""
    text = f"{number(before)} match{'' if before == 1 else 'es'}"
    return text if after is None else f"{text} before filtering, {number(after)} after"


def filtering_json(filtering: Filtering, is_unicode: bool) -> str:
    """The members that `--rules` adds to an object."""
    obstacle = filtering.obstacle
    stop = _word_json(obstacle.word, obstacle.rules, is_unicode) if obstacle else "null"
    removed = ", ".join(
        [_word_json(each.word, each.rules, is_unicode) for each in filtering.removed]
    )
    return (
        f'"paths_before": {filtering.original.paths}, "blocked": {_TRUTH[filtering.blocked]}, '
        f'"obstacle": {stop}, "removed": [{removed}]'
    )


def matches_json(matches: list[Match], is_unicode: bool) -> str:
    """The members that `--find` adds to an object."""
    written = ", ".join([_match_json(each, is_unicode) for each in matches])
    kept = sum(each.kept for each in matches)
    return f'"matches_before": {len(matches)}, "matches_after": {kept}, "matches": [{written}]'


def _match_json(match: Match, is_unicode: bool) -> str:
    start, end = match.characters or NOWHERE
    words = ", ".join([_word_json(word, None, is_unicode) for word in match.words])
    return (
        f'{{"start": {start}, "end": {end}, "text": {json_text(match.text, is_unicode)}, '
        f'"kept": {_TRUTH[match.kept]}, "words": [{words}]}}'
    )


def _word_json(word: Token, rules: tuple[str, ...] | None, is_unicode: bool) -> str:
    """Put together from encoded pieces, since encoding takes longer than filtering does."""
    start, end = word.characters or NOWHERE
    rest = _after_offsets(word.form, word.lemma, word.tag, rules, is_unicode)
    return f'{{"start": {start}, "end": {end}, {rest}'


@lru_cache(maxsize=_MOST_KEPT)
def _after_offsets(
    form: str, lemma: str | None, tag: Tag | None, rules: tuple[str, ...] | None, is_unicode: bool
) -> str:
    spelling = f'"form": {json_text(form, is_unicode)}, "lemma": {json_text(lemma, is_unicode)}'
    return f"{spelling}, {_after_lemma(tag, rules, is_unicode)}"


@lru_cache(maxsize=_MOST_KEPT)
def _after_lemma(tag: Tag | None, rules: tuple[str, ...] | None, is_unicode: bool) -> str:
    members: dict[str, object] = {
        "codes": "+".join(tag.codes) if tag else None,
        "inflections": tag.inflections if tag else (),
    }
    return json_text(members if rules is None else members | {"rules": rules}, is_unicode)[1:]

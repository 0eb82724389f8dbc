"""The characters without which a regular expression cannot match, read off its text.

Most of a grammar's patterns are about characters that few sentences have. Knowing those saves
running a pattern, and compiling it, which takes a thousand times longer.
"""

import re

Needs = list[frozenset[str]]
"""Sets of characters. A text in which the pattern matches has a member of each."""

# Only the plainest syntax is read. A pattern with anything else, such as a verb, needs nothing.
_PART = re.compile(
    r"(?:(?P<plain>(?:[^\\\[(){}|.^$*+?](?![*+?{]))+|[^\\\[(){}|.^$*+?])"
    r"|(?P<escaped>\\[^\w<>`']|\}|\{(?![ 0-9]))"
    r"|\[(?P<set>\^?+\]?+(?:\[:\^?\w+:\]|\\[^\w]|\\[dDsSwWtn]|\[(?![:.=])|[^\\\[\]])*+)\]"
    r"|(?P<close>\))"
    r"|[.^$]|\\[dDsSwWbBtn1-9])"
    r"(?P<repeat>(?:[*+?]|\{[0-9]+(?:,[0-9]*)?\})[?+]?)?"
    r"|(?P<open>\((?:\?:|\?<?[=!]|(?![?*])))(?P<caseless>\(\?i\))?"
    r"|(?P<bar>\|)"
    r"|(?P<unread>.)",
    re.S,
)
_OPTIONAL = re.compile(r"[*?]|\{0")
_MEMBER = re.compile(r"(\\?.)(?:-(\\?.))?", re.S)
_WIDE_SET = re.compile(r"^\^|\\\w|\[:(?!digit:)|-\[:|:\]-.|--|-\\?.-.", re.S)
_LONGEST_RANGE = 30
_COMMON = frozenset("abcdefghijklmnopqrstuvwxyz .")


def needed_characters(boost: str) -> Needs:
    """What a text must have for a pattern in Boost's dialect to match in it, rarest first.

    >>> [sorted(each) for each in needed_characters("(a|b)[^x]c?%")]
    [['%'], ['a', 'b']]
    """
    # Each open group has its bracket, and what each of its alternatives needs.
    groups: list[tuple[str, list[Needs]]] = [("", [[]])]
    is_caseless = False
    for part in _PART.finditer(boost):
        plain, escaped, members, close, repeat, open_, caseless, bar, unread = part.groups()
        needs: Needs = []
        if unread or (close and len(groups) == 1):
            return []
        if open_:
            groups.append((open_, [[]]))
            is_caseless = is_caseless or bool(caseless)
        elif bar:
            groups[-1][1].append([])
        elif close:
            bracket, alternatives = groups.pop()
            needs = [] if bracket.endswith("!") else _of_any(alternatives)
        elif plain or escaped:
            needs = [*map(frozenset, plain or escaped[-1])]
        elif members:
            needs = _of_set(members)
        if is_caseless:
            needs = [each for each in needs if all(c.isascii() and not c.isalpha() for c in each)]
        if not (repeat and _OPTIONAL.match(repeat)):
            groups[-1][1][-1] += needs
    return sorted(dict.fromkeys(_of_any(groups[0][1])), key=_commonness) if not groups[1:] else []


def _of_any(alternatives: list[Needs]) -> Needs:
    if len(alternatives) == 1:
        return alternatives[0]
    if not all(alternatives):
        return []
    return [frozenset().union(*[min(needs, key=_commonness) for needs in alternatives])]


def _of_set(members: str) -> Needs:
    if _WIDE_SET.search(members):
        return []
    found: set[str] = set()
    for first, last in _MEMBER.findall(members.replace("[:digit:]", "0-9")):
        low, high = ord(first[-1]), ord((last or first)[-1])
        if high - low > _LONGEST_RANGE:
            return []
        found.update(map(chr, range(low, high + 1)))
    return [frozenset(found)]


def _commonness(characters: frozenset[str]) -> int:
    return 100 * len(characters & _COMMON) + len(characters)

"""Parts of a grammar, as a message quotes them, and names that look like slips for others."""

from collections.abc import Sequence

from cdlogic.errors import Location
from cdlogic.structures import terms
from cdlogic.structures.terms import Term

_WIDEST_QUOTE = 90
_MOST_LISTED = 12
_SHORTEST_TELLING_NAME = 3
_CONNECTIVES = {terms.ALL: " & ", terms.ANY: " | ", terms.IMPLIES: " => ", terms.IFF: " <=> "}


def quoted(text: str) -> str:
    """Text in backquotes, on one line, and without its middle if it is long."""
    text = " ".join(text.split())
    if len(text) > _WIDEST_QUOTE:
        text = f"{text[: _WIDEST_QUOTE // 2]} ... {text[-_WIDEST_QUOTE // 3 :]}"
    return f"`{text}`"


def listed(items: Sequence[str]) -> str:
    """ "a, b and c", with a count in place of the last ones if they are many."""
    if len(items) > _MOST_LISTED:
        items = [*items[:_MOST_LISTED], f"{len(items) - _MOST_LISTED} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def place(location: Location, seen_from: Location) -> str:
    """A location as cited from another: by its line alone if they are in one file."""
    if location.file == seen_from.file:
        return f"line {location.line}"
    return f"{location.file}:{location.line}"


def is_slip(written: str, meant: str) -> bool:
    """One letter added, dropped or changed, or two swapped. ARG1 is no slip for ARG2."""
    if min(len(written), len(meant)) < _SHORTEST_TELLING_NAME or abs(len(written) - len(meant)) > 1:
        return False
    while written and meant and written[0] == meant[0]:
        written, meant = written[1:], meant[1:]
    while written and meant and written[-1] == meant[-1]:
        written, meant = written[:-1], meant[:-1]
    if any(map(str.isdigit, written + meant)):
        return False
    return max(len(written), len(meant)) == 1 or (len(written) == 2 and written == meant[::-1])


def control_text(control: Term) -> str:
    """A control in the grammar's notation, with only the parentheses that it needs."""
    if control.kind == terms.IS:
        return f"${control.text}={control.parts[0].text}"
    if control.kind == terms.RANK:
        return f"${control.text}[{control.parts[0].text}]"
    # The kinds are numbered from the tightest to the loosest.
    loosest_bare = terms.NOT if control.kind == terms.NOT else control.kind - 1
    parts = [
        control_text(part) if part.kind <= loosest_bare else f"({control_text(part)})"
        for part in control.parts
    ]
    return f"!{parts[0]}" if control.kind == terms.NOT else _CONNECTIVES[control.kind].join(parts)

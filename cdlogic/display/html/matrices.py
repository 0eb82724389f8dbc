"""An attribute-value matrix as HTML, whose parts fold and unfold at a click."""

from cdlogic.display.avm.shapes import Avm, Sheet, unfolded
from cdlogic.display.html.markup import escaped, span

_ROWS_AT_FIRST = 44
_BRACE = '<span class="cd-brace"><i></i><i></i></span>'
_ANGLE = (
    '<span class="cd-angle"><svg viewBox="0 0 6 20" preserveAspectRatio="none">'
    '<path d="M5.5 0 .5 10l5 10"/></svg></span>'
)


def matrix_html(sheet: Sheet) -> str:
    shown = unfolded(sheet.body, _ROWS_AT_FIRST)

    def draw(avm: Avm, parts: list[str]) -> str:
        tag = f'<span class="cd-tag">{avm.tag}</span>' if avm.tag else ""
        if avm.kind in ("atom", "dead"):
            value = span(avm.text, "dead" if avm.kind == "dead" else "value")
        elif avm.kind == "matrix":
            value = _matrix(avm, parts, avm in shown)
        else:
            value = _sequence(avm, parts)
        return f'<div class="cd-beside">{tag}{value}</div>' if tag else value

    lines = [f'<div class="cd-beside">{a.drawn(draw)}</div>' for a in (sheet.body, *sheet.asides)]
    if sheet.controls:
        controls = "<br>".join(span(each, "accent") for each in sheet.controls)
        lines.append(f'<div class="cd-where">{span("where", "muted")}<div>{controls}</div></div>')
    return f'<div class="cd-avm cd-scroll">{"".join(lines)}</div>'


def _matrix(avm: Avm, parts: list[str], is_open: bool) -> str:
    rows = "".join(
        f'<span class="cd-feature">{escaped(label)}</span>{part}'
        if label
        else f'<div class="cd-both">{part}</div>'
        for label, part in zip(avm.signs, parts, strict=True)
    )
    type_, grid = span(avm.text, "value"), f'<div class="cd-grid">{rows}</div>'
    # An open matrix with no type has no line on which to click, so it stays open.
    if not rows or (is_open and not type_):
        return f'<div class="cd-matrix">{type_}{grid}</div>'
    state = " open" if is_open else ""
    gist = f'<span class="cd-gist"> {span(avm.gist, "strong")}</span>' if avm.gist else ""
    return f'<details class="cd-matrix"{state}><summary>{type_}{gist}</summary>{grid}</details>'


def _sequence(avm: Avm, parts: list[str]) -> str:
    tone = " cd-accent" if avm.kind == "choice" else ""
    items = "".join(
        f'<span class="cd-{"comma" if sign == "," else "sign"}{tone}">{sign}</span>{part}'
        if sign or avm.is_stacked
        else part
        for sign, part in zip(avm.signs, parts, strict=True)
    )
    inside = f'<div class="cd-{"grid" if avm.is_stacked else "beside"}">{items}</div>'
    bracket = {"choice": _BRACE, "list": _ANGLE}.get(avm.kind, "")
    name = f'<span class="cd-name cd-accent">{escaped(avm.text)}</span>' if avm.text else ""
    return f'<div class="cd-sequence">{name}{bracket}{inside}{bracket}</div>'

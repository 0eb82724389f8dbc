"""A page that stands alone, to be sent to someone."""

from collections.abc import Iterable, Iterator, Sequence

from cdlogic.analysis.items import Outcome
from cdlogic.display.counts import counted, number
from cdlogic.display.html.markup import escaped, span
from cdlogic.display.html.pictures import scoped
from cdlogic.display.html.style import STYLE
from cdlogic.display.spans import DARK, LIGHT
from cdlogic.version import VERSION

_BODY = "body{{color:{};background:{}}}".format
_PAGE_STYLE = (
    f":root{{color-scheme:light dark}}{_BODY(*LIGHT)}"
    f"@media(prefers-color-scheme:dark){{{_BODY(*DARK)}}}"
    "body{max-width:1080px;margin:28px auto;padding:0 20px}"
    "h1{font-size:22px;margin:0;overflow-wrap:anywhere}h2{font-size:17px;margin:20px 0 0}"
    "section{display:grid;gap:10px;grid-template-columns:minmax(0,1fr)}"
    "section,footer{border-top:1px solid #8885;padding:14px 0 6px}"
    "table{border-collapse:collapse;width:100%}th{text-align:left}"
    "td,th{padding:4px 8px;border-bottom:1px solid #8883;vertical-align:top}"
    ":is(td,th):nth-child(n+4){text-align:right}"
    "td:nth-child(3){width:100%}td:not(:nth-child(3)){white-space:nowrap}"
)


def page(title: str, parts: Iterable[str]) -> str:
    """A whole HTML document. `title` is text, and `parts` are HTML already."""
    footer = f"<footer>{span(f'cdlogic {VERSION}', 'muted')}</footer>"
    body = "\n".join([f"<h1>{escaped(title)}</h1>", *parts, footer])
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta http-equiv="Content-Security-Policy"'
        " content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escaped(title)}</title>\n<style>{_PAGE_STYLE}{STYLE}</style></head>\n"
        f"<body>{scoped(body)}</body></html>\n"
    )


def heading(text: str) -> str:
    return f"<h2>{escaped(text)}</h2>"


def section(markup: str) -> str:
    return f"<section>{markup}</section>"


def outcome_table(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """The HTML of a heading and a table, with a row for each item of a suite."""
    yield heading(counted(len(outcomes), "item"))
    names = "".join(
        f"<th>{name}</th>" for name in ("id", "result", "input", "expected", "readings")
    )
    yield f'<div class="cd-scroll"><table><thead><tr>{names}</tr></thead><tbody>'
    for each in outcomes:
        star = "*" if each.well_formed is False else ""
        some = "≥ 1" if each.well_formed else ""
        change = f"   {each.change_text}" if each.change else ""
        differences = "".join(
            f'<div class="cd-line">{span(line, "muted")}</div>' for line in each.mrs_differences
        )
        cells = (
            span(each.identifier, "muted"),
            span("ok", "good") if each.ok else span("FAIL", "bad"),
            f'<div class="cd-line">{escaped(star + each.input)}{span(change, "accent")}</div>'
            + differences,
            some if each.expected is None else number(each.expected),
            "no count" if each.readings is None else number(each.readings),
        )
        yield f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
    yield "</tbody></table></div>"

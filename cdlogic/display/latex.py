"""LaTeX source: matrices for `amsmath` and `xcolor`, and trees for `forest`."""

import re

from cdlogic.display.avm.shapes import Avm, Sheet
from cdlogic.display.branches import DrawnNode
from cdlogic.display.text import visible
from cdlogic.display.walk import bottom_up

_SIGNS = {"∨": r"\vee", "∧": r"\wedge", "|": r"\mid", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow"}
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {sign: rf"\ensuremath{{{{}}{command}{{}}}}" for sign, command in _SIGNS.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"{}`",
        "-": "-{}",  # or two would make a dash
        "…": r"\ldots{}",
        "−": r"\ensuremath{-}",
        "¬": r"\ensuremath{\neg}",
    }
)
_LIGATURE = re.compile(r"([',])(?=\1)")  # two would make one quotation mark
_BRACKETS = {"matrix": ("[", "]"), "choice": (r"\{", r"\}"), "list": (r"\langle", r"\rangle")}


def _text(command: str, text: str) -> str:
    escaped = _LIGATURE.sub(r"\1{}", visible(text).translate(_ESCAPES))
    return f"\\{command}{{{escaped}}}" if text else ""


def _array(columns: str, rows: list[str]) -> str:
    body = " \\\\ \\noalign{\\vskip 2pt}\n".join(rows)
    return f"\\begin{{array}}{{@{{}}{columns}@{{}}}}\n{body}\n\\end{{array}}"


def matrix_latex(sheet: Sheet) -> str:
    rows = [avm.drawn(_formula) for avm in (sheet.body, *sheet.asides)]
    rows += (_text("textrm", f"where {control}") for control in sheet.controls)
    return f"${_array('l', rows) if len(rows) > 1 else rows[0]}$"


def _formula(avm: Avm, parts: list[str]) -> str:
    tag = rf"{{\fboxsep=1.5pt\fbox{{\scriptsize {avm.tag}}}}}\," if avm.tag else ""
    if avm.kind in ("atom", "dead"):
        atom = _text("textit", avm.text)
        return rf"{{\color{{gray}}{atom}}}" if avm.kind == "dead" else tag + atom
    pairs = list(zip(avm.signs, parts, strict=True))
    if avm.kind == "matrix":
        pairs = [("", _text("textit", avm.text)), *pairs] if avm.text else pairs
        rows = [
            f"{_text('textrm', label)} & {part}"
            if label
            else rf"\multicolumn{{2}}{{@{{}}l@{{}}}}{{{part}}}"
            for label, part in pairs
        ]
        inside = _array(r"l@{\ }l", rows) if rows else ""
    elif avm.is_stacked:
        inside = _array(r"c@{\ }l", [f"{_SIGNS.get(sign, sign)} & {part}" for sign, part in pairs])
    else:
        inside = " ".join(f"{_SIGNS.get(sign, sign)} {part}".strip() for sign, part in pairs)
    if avm.kind == "all":
        return tag + inside
    left, right = _BRACKETS[avm.kind]
    name = _text("textrm", avm.text) if avm.kind == "choice" else ""
    return rf"{tag}{name}\left{left}\,{inside}\,\right{right}"


def tree_latex(top: DrawnNode) -> str:
    def node(branch: DrawnNode, children: list[list[str]]) -> list[str]:
        if branch.is_word:
            return [f"[{{{_text('textit', branch.label)}}}, tier=word]"]
        lines = [_text("textrm", branch.label)]
        lines += (rf"{{\scriptsize{_text('textrm', each)}}}" for each in branch.features)
        content = "{" + r"\\".join(lines) + ("}, align=center" if branch.features else "}")
        return [f"[{content}", *(f"  {line}" for child in children for line in child), "]"]

    lines = bottom_up(top, lambda branch: branch.children, node)
    return "\n".join([r"\begin{forest}", *lines, r"\end{forest}"])

"""The style sheet. It reaches nothing outside a picture, and takes its ink from the notebook."""

from cdlogic.display.spans import COLOURS, FONTS

_ACCENT, _RULE = COLOURS["accent"], "#8885"
_RULES = {
    "": f"font:14px/1.35 {FONTS};display:grid;gap:10px;grid-template-columns:minmax(0,1fr);"
    "text-align:left",
    "*": "box-sizing:border-box",
    ".cd-strong": "font-weight:bold",
    ".cd-muted": "opacity:.68",
    ".cd-value": "font-style:italic",
    ".cd-dead": "font-style:italic;opacity:.5;text-decoration:line-through",
    ".cd-bad": "font-weight:bold",
    **{f"span.cd-{tone}": f"color:{colour}" for tone, colour in COLOURS.items()},
    ".cd-line": "white-space:pre-wrap;overflow-wrap:anywhere",
    ".cd-whole": "white-space:pre",
    ".cd-scroll": "overflow:auto",
    "summary": "cursor:pointer;display:list-item",
    ".cd-fold>summary": "opacity:.68",
    ".cd-fold>div": "display:grid;gap:10px;grid-template-columns:minmax(0,1fr);margin-top:8px",
    ".cd-figures": "display:flex;flex-wrap:wrap;gap:16px 40px;align-items:flex-start",
    ".cd-figures svg": "flex:none;max-width:none",
    # Cards
    ".cd-cards": "display:grid;gap:10px;grid-template-columns:repeat(auto-fill,minmax(250px,1fr))",
    ".cd-wide": "grid-template-columns:minmax(0,max-content)",
    ".cd-card": f"border:1px solid {_RULE};border-radius:6px;padding:7px 8px",
    ".cd-card>.cd-line": "padding:2px 5px",
    ".cd-card summary": "padding:3px 5px;opacity:.68",
    ".cd-row": "display:flex;justify-content:space-between;gap:16px;width:100%;margin:3px 0 0;"
    "padding:2px 5px;border:0;border-radius:3px;font:inherit;color:inherit;text-align:left;"
    f"background:linear-gradient({_ACCENT}33,{_ACCENT}33) 0/var(--share,0) no-repeat",
    ".cd-figure": "flex:none;max-width:60%;overflow-wrap:anywhere;text-align:right",
    "button": "cursor:pointer",
    "button.cd-row": f"outline:1px solid {_RULE};outline-offset:-1px",
    "button.cd-row:is(:hover,:focus-visible)": f"outline:2px solid {_ACCENT}",
    ".cd-buttons": "display:flex;flex-wrap:wrap;gap:8px",
    ".cd-buttons button": f"font:inherit;color:inherit;background:#8882;border:1px solid {_RULE};"
    "border-radius:5px;padding:3px 12px",
    "button:disabled": "opacity:.4;cursor:default",
    # Matrices
    ".cd-avm": "white-space:pre;display:grid;gap:7px;justify-items:start;padding:1px",
    ".cd-beside": "display:flex;align-items:center;gap:4px",
    ".cd-grid": "display:grid;grid-template-columns:max-content 1fr;gap:2px 8px;"
    "align-items:center;justify-items:start;width:max-content",
    ".cd-both": "grid-column:1/-1",
    ".cd-feature": "font-size:12px",
    ".cd-matrix": "--tick:linear-gradient(currentColor,currentColor);margin:0;padding:2px 6px;"
    "min-width:16px;min-height:20px;border:solid;border-width:0 1px;background:"
    + ",".join(
        f"var(--tick) {corner}/4px 1px no-repeat"
        for corner in ("0 0", "100% 0", "0 100%", "100% 100%")
    ),
    ".cd-matrix>summary": "display:block;list-style:none",
    ".cd-matrix[open]>summary>.cd-gist": "display:none",
    ".cd-matrix>summary:hover": f"color:{_ACCENT}",
    ".cd-matrix>summary::after": "content:' ▾';opacity:.4;font-size:11px",
    ".cd-matrix:not([open])>summary::after": f"content:' •••';opacity:1;color:{_ACCENT}",
    ".cd-tag": "font-size:10px;line-height:12px;padding:0 3px;border:1px solid;margin:2px 0",
    ".cd-sequence": "display:flex;gap:3px;min-height:19px",
    ".cd-name": "font-size:12px;align-self:center",
    ".cd-beside>.cd-comma": "margin-left:-4px",
    ".cd-where": "display:flex;gap:7px;white-space:normal",
    ".cd-angle": "position:relative;width:6px;flex:none;margin:1px 0",
    ".cd-angle svg": "position:absolute;width:100%;height:100%;fill:none;stroke:currentColor",
    ".cd-angle path": "vector-effect:non-scaling-stroke",
    ":is(.cd-angle,.cd-brace):last-child": "transform:scaleX(-1)",
    # A brace is four quarters, each with one rounded corner.
    ".cd-brace": f"display:flex;flex-direction:column;width:9px;flex:none;color:{_ACCENT}",
    ".cd-brace>i": "flex:1;width:5px;border:solid",
    ".cd-brace>i:first-child": "border-width:0 1px 1px 0;border-radius:0 0 5px",
    ".cd-brace>i:last-child": "border-width:1px 1px 0 0;border-radius:0 5px 0 0;margin-top:-1px",
    ".cd-brace::before": "content:'';flex:1;margin-left:4px;border:solid;"
    "border-width:1px 0 0 1px;border-radius:5px 0 0",
    ".cd-brace::after": "content:'';flex:1;margin-left:4px;border:solid;"
    "border-width:0 0 1px 1px;border-radius:0 0 0 5px",
}
STYLE = "".join(f".cdlogic {selector}{{{rule}}}" for selector, rule in _RULES.items())
# Or a tall tree would put its own scroll bar, and all that follows it, out of sight.
STYLE += "@media screen{.cdlogic .cd-figures{max-height:760px}}"

"""How wide text is in Helvetica. The SVG states each width, so another font is made to fit it."""

import unicodedata
from functools import lru_cache

# In thousandths of the font's size.
_WIDTHS = {
    191: "'′",
    222: "ijl’‘‚łſιіј",
    260: "|",
    278: " !,./:;I[\\]ft·ıΙІ",
    333: "()-`r{}¡²³¹‐‑“”„•‹›",
    355: '"',
    389: "*ª°ºτг",
    445: "ĳεζξзкт",
    469: "^",
    500: "JcksvxyzςЈ",
    556: "#$0123456789?L_abdeghnopquŁΓГК",
    584: "+<=>~−×¬≠",
    611: "FTZßΖΣΤЗТ",
    667: "&ABEKPSVXY∧∨πφжм",
    722: "CDHNRUwψыю",
    778: "GOQωш",
    833: "MmΜΨЋМфщњ",
    889: "%æ⇒⇔ЂШЫљ",
    944: "WœЖЩ",
    1000: "@…—ÆŒЊЮЉ",
}
_WIDTH_OF = {character: width for width, characters in _WIDTHS.items() for character in characters}
_BOLD = 1.07


def text_width(text: str, size: float, is_bold: bool = False) -> float:
    """The width of a text, in the units of the font's `size`."""
    return sum(map(_width, text)) * size / 1000 * (_BOLD if is_bold else 1)


@lru_cache(maxsize=4096)
def _width(character: str) -> int:
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1250 if category == "So" else 1000
    base = unicodedata.normalize("NFD", character)[0]
    return _WIDTH_OF.get(base) or (720 if category == "Lu" else 570)

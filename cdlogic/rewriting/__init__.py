"""Copies of a grammar with choices brought in or multiplied out. See docs/factoring.md.

Each rewrite gives `Edits` to the text of the sources, so that all else stays as it was written.
Read `edits.py` first. Factoring rests on `merging.py`, and expanding on `models.py`; the `fcfg_`
and `tdl_` modules apply them to each notation.
"""

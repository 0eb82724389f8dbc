"""The chart, the table of its states, and the passes that run on them.

Read `states.py` first, which numbers structures and unifies them, with `combiner.py` for what needs
formulas. `chart.py` finds the phrases of a sentence and writes them to the arrays of `packed.py`.
If it ignored some features, `refine.py` redoes its result with all of them. `endings.py` then tries
the roots and counts. `quick_check.py`, `foresight.py` and `looser.py` only save work.
"""

"""Local grammars: regular expressions over words, which forbid sequences or find them.

Read `patterns.py` first, for what a pattern is, and then `filtering.py`, which drives the rest.
`alphabet.py` turns words into symbols, `automaton.py` and `states.py` step over them,
`subtraction.py` removes the forbidden paths, and `blame.py` says which rule removed a word.
"""

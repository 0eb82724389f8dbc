"""What stands between text and the parser: tokens, spelling, dictionaries and lattices.

Read `lattice.py` first: a lattice is what the parser takes. A grammar makes one with
`tokenizer.py`, and finds each word's stems with `spelling.py`. A dictionary makes one with
`matcher.py`, and its tokens carry the tags of `tags.py`. `local/` filters and searches lattices,
and `inflection/` makes a dictionary's forms from its lemmas.
"""

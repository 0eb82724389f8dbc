"""From a lattice to its forest.

Read `parser.py` first: `_Passes.forest` is the list of passes. `lexical/` turns tokens into words,
`chart/` combines those into phrases, and `tables.py` holds what both keep between sentences.
"""

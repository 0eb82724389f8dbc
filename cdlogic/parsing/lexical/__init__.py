"""From tokens to the words that enter the chart.

Read `lexicon.py` first, which looks up and inflects the words of a TDL grammar. `mapped.py` extends
it for chart mapping, and `terminals.py` stands in for it with a .cfg or .fcfg. Before them,
`tagged.py` adapts a lattice that comes from a dictionary. After them, `dependencies.py`,
`filters.py` and `sieve.py` remove words, in that order.
"""

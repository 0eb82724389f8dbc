"""Chart mapping: rules that rewrite the lattice of tokens, and rules that filter its words.

A rule matches items of a lattice by unification, regular expressions and position. It takes its
inputs away, leaves its contexts, and adds its outputs. Read `engine.py` first, which applies the
rules that `rules.py` compiles. Only grammars that use chart mapping import this package.
"""

"""Chart mapping: rules that rewrite the lattice of tokens, and rules that filter its words.

A rule matches items of a lattice by unification, regular expressions and position. It takes its
inputs away, leaves its contexts, and adds its outputs. Only grammars that use it import this.
"""

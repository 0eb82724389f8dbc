"""ACE's transfer rules, which match a part of an MRS and rewrite it. Idiom rules are such rules.

`rules` has what they are, `compiler` makes them from TDL, and `matching` applies them.
"""

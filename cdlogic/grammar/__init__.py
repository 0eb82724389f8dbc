"""What a compiled grammar is, and how a description becomes one.

Read `grammar.py` first: it has `CompiledGrammar` and its parts. A reader in `formats` delivers one
of the descriptions of `description.py`, which `typed.py` compiles if it is TDL, and `untyped.py` if
it is a .cfg or .fcfg. `outline/` derives a context-free approximation of the grammar, and
`mapping/` compiles and applies chart-mapping rules.
"""

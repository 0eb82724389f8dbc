"""Types, the unifier, and feature structures with choices.

Read `template.py` first: it says how a structure with choices is held. Then, by job:

    describing   `terms.py` is what readers produce, and `builder.py` makes a template of it
    types        `hierarchy.py`, which `declare.py` builds from a grammar's definitions
    unifying     `workspace.py` for plain graphs, `resolver.py` for the choices on them, and
                 `structure.py` for both together, outside any chart
    in a chart   `tabulation.py` and `atom_sets.py` for few cases, `projection.py` for many
"""

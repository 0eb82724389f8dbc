"""Unary quasi-trees (Blache 1998): what each word may be, at three levels that vary together.

The quasi-tree of `ferme` says that it is an adjective in an AP, or a noun in an NP, or a verb in a
VP. Each of those is an *option*. The phrase that takes the word's own is its *taker*, and where
that is open, as an NP may be a subject or a complement, the option has several *branches*.
Selection links the options of neighbours, subcategorization links an option to words further off,
and propagation removes the branches that are left without support.

Read `model.py` first, for the parts, and `arcs.py` for the propagation. `levels.py` says how a
grammar gives a word its levels, and `steering.py` how a user's constraints on them reach the chart.
What may stand next to what comes from the grammar's outline, its context-free approximation.
"""

"""The *outline*: a context-free approximation of a grammar, to remove words before the chart.

The *sketch* of a word or a phrase is its types at a few paths, such as HEAD and CASE. Sketches are
finitely many, so applying the rules to them until nothing is new gives a context-free grammar, the
*skeleton*. That allows every tree of the real grammar and more, so what it rules out is really
impossible.

For each of its words the skeleton gives a *valence*: which words can follow it, and which it needs
further off. Propagation removes the words of a sentence whose valence cannot be met. In "the can
rusts", the auxiliary "can" goes if no auxiliary can follow a determiner.

Read `derive.py` first. It chooses among the paths that `paths.py` ranks, and goes through
`sketch.py`, `skeleton.py` and `profiles.py` to the `Outline` of `outline.py`. A parse needs only
the valences in `table.py`, and `propagation.py`.
"""

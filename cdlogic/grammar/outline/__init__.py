"""A grammar's outline, and the propagation over it that removes words before the chart.

The *sketch* of a phrase is its types at a few paths. Sketches are finitely many, so applying the
rules to them until nothing is new gives a context-free grammar, the *skeleton*, that allows every
tree of the real grammar and more. What the skeleton says of a word is therefore true of it: which
words can stand next to it, and which it needs further off. That is its *profile*.
"""

"""The residue: the choices that a forest leaves open, and how they bear on each other.

Read `choices` first, which finds and counts them, and then `findings`, which gathers all that a
`Residue` reports. `dependence` finds groups and conflicts, `splits` the choices that are really
one, `ranking` those that settle most on a `sample`, `identical` the readings that come out the
same, and `ambiguity` sums up a suite.
"""

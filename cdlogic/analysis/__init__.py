"""What can be learned of a grammar or a forest, beyond the readings and their count.

`residue` says what a forest leaves open, and `questions` asks an author to settle it. `why`
explains a missing reading, `lint` finds likely mistakes in a grammar, `quasitrees` gives the words
of a sentence their quasi-trees, and `items` has the items of test suites. Most of these work on the
facts of `forest/facts.py`, so read that first.
"""

"""ACE's idiom check, on a packed forest.

A reading passes if it unifies with the `non-idiom-root`, or if the idiom rules can rewrite its MRS
so that no idiomatic predicate is left. `suspects` tells whether a sentence needs more than the
first test. If so, `check` splits its forest by `summaries` of what the rules can see in a phrase,
which `prospects` keeps small.
"""

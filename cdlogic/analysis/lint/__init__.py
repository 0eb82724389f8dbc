"""Finds what a grammar's author probably did not mean. See docs/why.md.

Read `run` first: it turns each definition into a `Subject` and runs the checks, which are `models`,
`repeats`, `overlaps`, `applicability`, `loops`, `features`, `tags` and `captures`.

Where an exact answer would mean multiplying choices out, a check stays silent rather than guess.
"""

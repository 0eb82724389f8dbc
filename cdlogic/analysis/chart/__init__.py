"""The chart as a user sees it: the phrases over a span, the fewest that cover an input, and trials.

Read `filling` first, which fills a chart that keeps every phrase. `spans` numbers those,
`unpacking` gives them all their features, `trial` tries them as daughters of a rule, and `values`
turns a chart's value into a structure. `fragments` finds the fewest phrases, by way of `covers`.
"""

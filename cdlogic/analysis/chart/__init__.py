"""The chart as a user sees it: every phrase over a span, and phrases tried in a rule by hand.

Read `spans` first, which fills a chart and numbers its phrases. `unpacking` gives them all their
features, `trial` tries them as daughters, and `values` turns a chart's value into a structure.
"""

"""Questions in plain language, from tree patterns and the methods that rephrase what they match.

`sites` finds where the readings differ. `phrases` turns a few witness readings into flat trees,
`matching` fits the patterns to those, and `operators` words each match. `fitting` makes sure that
the witnesses stand for all the readings, and `phraser` decides where to look. The patterns are
data (`language`): nothing here knows a language.

Read docs/patterns.md first, and then `fitting`, which follows one sentence through.
"""

"""The quasi-trees of a sentence's words, from the grammar alone or from a forest.

Read `derived` first: it gives each word its alternatives. After a parse, `levelled` marks the
forest with the nodes of each word, `usage` reads off those that some reading has, and `claims`
restates a user's constraints so that they narrow the forest. The network and its propagation are in
`cdlogic.quasitrees`.
"""

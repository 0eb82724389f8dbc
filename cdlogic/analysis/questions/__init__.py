"""Questions that let an author pick a reading, asked of the packed forest.

Read `question` first, for what is proposed, and then `picking`, which counts the proposals and
picks one. They come from a grammar's own patterns (`phrasing`), else from `generic`, and as a last
resort from `nodes`. With semantics, they come from `cdlogic.generation.asking`.
`naming` lets an answer be saved and replayed.
"""

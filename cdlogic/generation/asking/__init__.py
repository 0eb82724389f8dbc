"""Questions about what a sentence means, for a grammar with MRS semantics.

`asker.py` is the way in. It compares some readings, the `witnesses`, each by its `gist`: its MRS
tied to its words. Where they differ there is one of the `aspects`, whose values are the items of a
question. `separating` finds the conditions on the forest that stand for those. An item reads as one
of the `paraphrases`, made from `cuts` of the MRS, or else it is put in `plain` words.
"""

"""Chart generation: from an MRS to a packed forest of the sentences that have that meaning.

`generator.py` lists the passes.
"""

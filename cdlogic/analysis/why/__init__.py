"""Why a sentence has no reading, or lacks the one that is wanted, or two structures do not unify.

Start at `search.py`. The sentence is parsed again on a chart whose steps may pass over clashes
(`chart.py`), at a penalty that says how unlikely each is to be the fault (`penalties.py`). The
cheapest trees are unified once more with a record of where each value came from (`clashes.py`).
"""

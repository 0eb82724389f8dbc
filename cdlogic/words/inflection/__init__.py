"""Inflection of simple words and of multi-word units, after Savary's MULTIFLEX.

Read `inflector.py` first. A paradigm is a graph of boxes (`graph.py`), and each path gives a form.
For a simple word the path edits the lemma (`simple.py`). For a multi-word unit it states how the
units agree, which is solved as a network of choices (`compound.py`).
"""

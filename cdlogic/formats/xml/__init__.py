"""What the XML formats share: a safe reader that keeps positions, a writer, and state graphs.

Read `elements.py` first, for the tree, and then `document.py`, which reads a file into one.
"""

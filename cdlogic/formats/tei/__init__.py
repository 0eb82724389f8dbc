"""Feature structures in the XML of the TEI and of ISO 24610. See docs/xml.md.

Read `documents.py` first. It finds a file's structures, `describing.py` turns one into terms, and
`building.py` unifies those. `writing.py` goes the other way.
"""

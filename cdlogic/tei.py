"""Feature structures in the XML of the TEI and of ISO 24610. See docs/xml.md.

>>> import cdlogic
>>> den = cdlogic.structure("[CASE=$r(acc | dat), NUM=$r(sg | pl)]")
>>> loads(dumps({"den": den}))
{'den': <Structure [CASE=$r(acc | dat), NUM=$r(sg | pl)]>}
"""

from cdlogic.api.tei import dump, dumps, load, loads

__all__ = ["dump", "dumps", "load", "loads"]

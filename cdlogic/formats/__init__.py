"""Readers and writers, one module or folder a format, and the caches of what they compile.

Read `grammars.py` first: it finds a grammar, has `tdl/` or `fcfg/` read it, and compiles it or
takes it from `cache.py`. `dictionaries.py` does the same for dictionaries. A format's module offers
`load` for a file and `loads` for a text, and `dump` and `dumps` if it writes too. Only `yy`,
`dela`, `maf` and `lattices` are public.
"""

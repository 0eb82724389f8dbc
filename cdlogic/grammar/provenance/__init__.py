"""Provenance: which definition of a TDL grammar wrote a value, and how the value got where it is.

The kernel keeps no such record, so that parsing pays nothing for it. A question is answered by
unifying the definitions again, slowly and with a reason for each step (`tracer`), but only along
the paths that lead to the value (`guide`). `statements` puts the reasons into words, and
`values` and `failures` ask for them: of one value, and of a grammar that fails to load.
"""

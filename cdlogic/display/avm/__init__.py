"""A structure as an attribute-value matrix, apart from the medium that it is drawn in.

Read `shapes` first, for the parts of a matrix. `layout` makes them from a structure, and `past`
finds where to show the alternatives that unification has dropped. `semantics` draws an MRS.
"""

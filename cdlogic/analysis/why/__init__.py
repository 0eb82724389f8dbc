"""Why a sentence has no reading, or two structures do not unify.

The sentence is parsed again by a unifier that passes over one clash, then a few more. The
trees that need the fewest are unified once more with a record of where each value came from.
"""

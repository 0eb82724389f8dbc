"""Types, the unifier, and feature structures with choices."""

"""The residue: the choices that a forest leaves open, and how they bear on each other."""

"""From a lattice to its forest. `parser.py` lists the passes."""

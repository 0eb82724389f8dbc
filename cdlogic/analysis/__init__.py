"""Questions put to a grammar or a forest: the residue and test suites."""

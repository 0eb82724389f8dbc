"""The quasi-trees of a sentence's words, from the grammar alone or from a forest."""

"""Looks things up in a grammar for `show`: types, instances, meets, words and categories."""

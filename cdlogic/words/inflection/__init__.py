"""Inflection of simple words and of multi-word units, after Savary's MULTIFLEX."""

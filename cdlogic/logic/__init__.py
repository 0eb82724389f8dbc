"""Choices, the constraints over them, and the ways to count and solve those."""

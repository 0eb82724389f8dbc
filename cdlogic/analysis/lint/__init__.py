"""Finds what a grammar's author probably did not mean. See docs/check.md.

Where an exact answer would mean multiplying choices out, a check stays silent rather than guess.
"""

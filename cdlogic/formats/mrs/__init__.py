"""Minimal Recursion Semantics: out of a reading, through the VPM, to SimpleMRS, and compared.

Read `extraction.py` first. The MRS objects are PyDelphin's.
"""

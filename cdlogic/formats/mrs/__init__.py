"""Minimal Recursion Semantics: out of a reading, through the VPM, to SimpleMRS, and compared."""

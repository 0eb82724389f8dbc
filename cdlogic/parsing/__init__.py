"""Grammars, the chart and the packed forest."""

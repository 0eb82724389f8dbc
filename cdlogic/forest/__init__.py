"""The packed forest: its edges, its count and its readings."""

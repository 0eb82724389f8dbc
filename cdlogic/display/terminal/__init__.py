"""Pictures made of characters: `matrices` for structures, and `trees` for readings."""

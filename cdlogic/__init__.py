"""Parse ambiguous language without multiplying the ambiguity out."""

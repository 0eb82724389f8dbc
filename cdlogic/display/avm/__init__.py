"""A structure as an attribute-value matrix, apart from the medium that it is drawn in."""

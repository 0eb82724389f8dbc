"""The public classes: thin handles on the rooms below."""

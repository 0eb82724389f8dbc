"""What stands between text and the parser: tokens, spelling and lattices."""

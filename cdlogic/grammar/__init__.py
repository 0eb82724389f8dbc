"""What a compiled grammar is, and how a description becomes one."""

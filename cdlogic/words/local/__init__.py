"""Local grammars: regular expressions over words, which forbid sequences or find them."""

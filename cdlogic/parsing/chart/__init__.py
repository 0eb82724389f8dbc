"""The chart, the table of its states, and the passes that run on them."""

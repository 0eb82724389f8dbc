"""Questions that let an author pick a reading, asked of the packed forest."""

"""What the XML formats share: a safe reader that keeps positions, a writer, and state graphs."""

"""What the text of one cell says."""

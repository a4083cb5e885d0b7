"""From bytes to text: archives, encodings and code pages."""

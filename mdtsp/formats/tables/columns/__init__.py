"""Where the header is, and what each column holds."""

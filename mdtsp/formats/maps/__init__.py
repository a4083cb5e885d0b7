"""Map files: their points become places."""

"""The sections of the pages, the visitors' state, and the workers that solve for them."""

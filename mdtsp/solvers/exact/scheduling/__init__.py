"""Sharing time and threads among the search, the bounds and the tree."""

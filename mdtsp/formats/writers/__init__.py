"""Plans as stop lists and map files. `exports` chooses among them."""

"""JSON files. `dispatch` tells which kind each is; `json_text` parses and writes the text."""

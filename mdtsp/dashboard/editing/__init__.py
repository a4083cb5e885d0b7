"""A visitor's instance as two tables that hold every edit, finished or not. No Streamlit here.

`columns` says what the tables show, and `rows` holds them. `edits` and `depots` change them,
`checking` turns them into an instance or a list of faults, and `editor` keeps the history.
`browser_edits` takes edits from the page, and `source` is an upload that is not yet in use.
"""

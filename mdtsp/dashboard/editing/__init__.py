"""A visitor's instance as two tables that hold every edit, finished or not. No Streamlit here.

`columns` says what the tables show, and `rows` holds them, with the `profiles` that they may name.
`edits`, `depots`, `nodes` and `airspace` change them. `document` and `checking` turn them into an
instance or a list of faults, `reach` warns of hopeless targets, and `editor` keeps the history.
`browser_edits` takes edits from the page, and `source` is an upload that is not yet in use.
"""

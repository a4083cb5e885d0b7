"""Tables of places, distances and vehicles.

`sources` make a `Table` of a file, and `dispatch` hands it to the reader for its kind, in `kinds`.
Those ask `columns` what each column holds, and `cells` what each cell says.
"""

"""Plans that were made elsewhere.

`reading` chooses among `lists`, `vrplib` and `table`, which asks `columns` what each holds and
`row_order` how its rows follow each other. All hand their routes to `builder`, which looks up their
`names` in the instance.
"""

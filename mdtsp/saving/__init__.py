"""Saving a result in whichever format a path names, for `write` and the command line alike."""

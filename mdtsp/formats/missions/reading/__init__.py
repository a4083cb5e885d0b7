"""Missions to instances: a module for each file format, over one list of steps."""

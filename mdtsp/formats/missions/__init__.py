"""Drone missions: a module for each file format, over one list of mission steps."""

"""The sections of the Instance page."""

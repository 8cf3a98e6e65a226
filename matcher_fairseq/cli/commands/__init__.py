"""A module for each command. Its `run` takes the settings, and returns the exit code.

A module is imported only when its command runs, so it may import at its top all that it needs.
"""

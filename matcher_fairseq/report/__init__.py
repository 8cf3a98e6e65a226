"""Runs side by side, in the terminal and on the HTML page."""

"""How an audit describes itself, from its figures alone.

`cells`, `tables` and `verdict` serve both the terminal and the report's page. `text` lays them out
for the terminal.
"""

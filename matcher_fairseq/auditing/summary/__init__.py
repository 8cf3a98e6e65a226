"""How an audit describes itself, from its figures alone."""

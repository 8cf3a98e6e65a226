"""From bytes to cells. A format is known by its content, and nothing here knows a layout."""

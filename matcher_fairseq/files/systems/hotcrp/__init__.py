"""HotCRP: its `downloads`, the `actions` of its assignment files, and the `imports` we write."""

"""The path under which `solve` was released. It lives in `library`."""

from .library import solve

__all__ = ["solve"]

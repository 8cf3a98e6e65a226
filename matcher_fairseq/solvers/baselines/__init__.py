"""The solvers that we compare against."""

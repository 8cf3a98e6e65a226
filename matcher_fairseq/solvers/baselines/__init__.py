"""The solvers that we compare against: four from the literature, and the matcher's own."""

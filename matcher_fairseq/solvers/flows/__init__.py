"""Min-cost flows over priced pairs, and what stands on them."""

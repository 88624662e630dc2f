"""General grey programs: the best and worst case, the two-step method, and goals."""

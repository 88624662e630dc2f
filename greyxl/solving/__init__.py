"""Solver choice, limits and status; ordered objectives; goal programming."""

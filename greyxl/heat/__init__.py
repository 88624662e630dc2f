"""Scenarios, the heat cascade, targets, curves and least utility cost."""

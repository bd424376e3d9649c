"""Preferences from what was chosen, or from comparisons. Only this package imports numpy.

A column is known by its number, and `cells[x]` holds the position that each row has in column x.
"""

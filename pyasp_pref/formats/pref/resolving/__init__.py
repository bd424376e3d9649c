"""From a syntax tree to variables, preferences and constraints."""

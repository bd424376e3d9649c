"""UVL feature models, with group cardinalities, imports, attributes and linear arithmetic."""

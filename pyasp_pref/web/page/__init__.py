"""What the page asks of the server. These routes are its own, and may change with it.

A request carries the visitor's `choices` and `edits`. Every value travels as text, and an outcome
as the list of its values, in the order of the variables. That order holds for one model only, so a
request also carries the `fingerprint` of the model that the page has loaded.
"""

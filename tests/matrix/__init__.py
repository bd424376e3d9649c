"""Every question, on every kind of model and constraint, by every route, against brute force.

`python -m tests.matrix --minutes 30` goes on through ever new seeds.
"""

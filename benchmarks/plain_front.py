"""A plain script that reads, sorts and filters: `plain_front.py FILE.csv +high -low ...`.

With `paretoset` as the last argument, pandas and that package do the work.
"""

import csv
import sys
from operator import le

file, *criteria = sys.argv[1:]
signs = {word[1:]: -1 if word[0] == "+" else 1 for word in criteria if word != "paretoset"}
if "paretoset" in criteria:
    import pandas as pd
    from paretoset import paretoset

    senses = ["min" if sign > 0 else "max" for sign in signs.values()]
    print(paretoset(pd.read_csv(file)[list(signs)], senses).sum())
else:
    with open(file, newline="") as stream:  # noqa: PTH123 - pathlib would slow the start
        rows = csv.reader(stream)
        header = next(rows)
        columns = [(header.index(name), sign) for name, sign in signs.items()]
        points = {tuple([sign * float(row[at]) for at, sign in columns]) for row in rows}
    front = []
    for point in sorted(points):
        if not any(all(map(le, known, point)) for known in reversed(front)):
            front.append(point)
    print(len(front))

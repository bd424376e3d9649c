"""`number` and `contains`, on cells as shops write them."""

from decimal import Decimal

import pytest

import pyasp_pref as pp
from tests.support import refusal, run


@pytest.fixture
def numbers(write):
    """Return what `number` reads in some cells, beside a column of prices."""

    def numbers(cells, key, price="9.5", options=""):
        rows = "".join(f'{at},"{cell}","{price}"\n' for at, cell in enumerate(cells))
        write("c.csv", f"id,text,price\n{rows}")
        problem = pp.load(
            write("m.pref", f'include "c.csv" {options}\nlet n = number(text, {key})')
        )
        found = sorted(pp.feasible(problem), key=lambda outcome: outcome["id"])
        return [None if each["n"] == "" else each["n"] for each in found]

    return numbers


@pytest.mark.parametrize(
    ("key", "cells"),
    [
        ('"mAh"', {"4600 mAh Battery with 66W": 4600, "5000mAh": 5000, "5 Ah": 5000, "big": None}),
        ('"mAh"', {"4,600 mAh": 4600, "10,000MAH": 10000, "4'600 mAh": 4600}),
        ('"mAh"', {"Akku 5 000 mAh": 5000, "Akku 4\u202f600 mAh": 4600}),
        ('"mAh"', {"४६०० mAh": 4600, "٥٠٠٠ mAh": 5000, "４０００ｍＡｈ": 4000}),
        ('"GHz"', {"i5 2,3 GHz": "2.3", "i7 3GHz": 3, "900 MHz": "0.9"}),
        ('"GHz"', {"٢٫٤ GHz": "2.4", "at .5 GHz": "0.5", "1.2e1 GHz": 12}),
        ('"GB"', {"1TB HDD": 1000, "2x16GB": 16, "8/128 GB": 128, "10 Gbps": None, "4gb": 4}),
        ('"GB"', {"15-bs101 (8GB)": 8, "A15B, 4 GB": 4, "4G phone": None}),
        ('"GB SSD"', {"1TB HDD + 256GB SSD": 256, "1TB  ssd": 1000, "64GB Flash": None}),
        ('"W"', {"10-20 W": 20, "10 – 30W": 30, "50 Wh": None, "1.5 kW": 1500}),
        ('"°C"', {"-10 °C": -10, "from −20 to −5 °C": -5, "5-40°C": 40}),
        ('"inch"', {"6.1 inches": "6.1", "15-inch": 15}),
        ('"cores"', {"8 Cores, 16 threads": 8, "1 core": 1, "4 coresets": None}),
        (2, {"2,16": 16, "2,128": 128, "4": None}),
        (1, {"2,16": 2, "2,128": 2}),
        (2, {"1920x1080": 1080, "10-20": 20, "DDR4-3200": 3200, "1,299.50 or 2.5": "2.5"}),
    ],
)
def test_cells(numbers, key, cells):
    assert numbers(cells, key) == [n if n is None else Decimal(n) for n in cells.values()]


@pytest.mark.parametrize(
    ("cell", "price", "mark"), [("5,000", "9,50", "."), ("5.000", "9.50", ",")]
)
def test_a_group_that_the_file_makes_a_fraction_draws_a_warning(numbers, cell, price, mark):
    with pytest.warns(pp.PrefWarning, match=f'c.csv:2: .* with decimal = "{mark}"'):
        assert numbers([f"{cell} mAh"], '"mAh"', price) == [5]
    assert numbers([f"{cell} mAh"], '"mAh"', price, f'with decimal = "{mark}"') == [5000]


def test_the_file_settles_a_mark_or_says_how(numbers):
    assert numbers(["1.299 W"], '"W"', price="9,5") == [1299]
    assert numbers(["1,299 W"], '"W"', price="9.5") == [1299]
    with pytest.raises(pp.PrefError, match=r"c.csv:2: .* two ways") as caught:
        numbers(["1,299 W"], '"W"', price="9")
    assert 'with decimal = ","' in caught.value.fix
    assert numbers(["1,299 W"], '"W"', "9", 'with decimal = ","') == [Decimal("1.299")]


@pytest.mark.parametrize(
    ("cells", "key", "warning", "read"),
    [
        (["Phone 15 128 GB", "A 64 GB"], '"GB"', "read as two numbers", [128, 64]),
        (["2,16"], 2, "read as a list", [16]),
        (["8 GB"], '"mAh"', "always unknown", [None]),
    ],
)
def test_a_guess_is_told(numbers, cells, key, warning, read):
    with pytest.warns(pp.PrefWarning, match=warning):
        assert numbers(cells, key, price="9") == read


def test_contains_is_no_pattern():
    problem = pp.loads(
        'var cpu: "Core  i7", "C++ (x)", Cxx\nvar contains: 0, 1\n'
        'prefer contains if cpu contains "CORE I7": 1 > 0\nprefer contains otherwise: 0 > 1'
    )
    assert pp.solve(problem, require='cpu contains "e i7"') == {"cpu": "Core  i7", "contains": 1}
    assert pp.Solver(problem).possible(require='cpu contains "c++"')["cpu"] == ("C++ (x)",)
    assert pp.loads(pp.dumps(problem)) == problem
    assert pp.dumps(problem).startswith("format 3")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("require number(x, 0) = 1", "names no number"),
        ("require number(x) = 1", "expected ','"),
        ('let q = x + y\nrequire q contains "1"', "is a let"),
        ("require x / 0 = 1", "divided by 0"),
    ],
)
def test_errors(line, cause):
    assert cause in refusal(f"var x: 1..3\nvar y: 1..3\n{line}").cause


def test_each_line_that_describe_offers_can_be_used(write):
    rows = 'A,"2,16",8 GB RAM / 1 TB disk,1.5 kg\nB,"1,8",4 GB RAM / 64 GB disk,\n'
    printed = run("describe", write("c.csv", f"name,modules, Memory,weight\n{rows}")).stdout
    assert "weight   number  kg    1        1.5 to 1.5" in printed
    lets = [line for line in printed.splitlines() if line.startswith("  let ")]
    problem = pp.load(write("m.pref", "\n".join(['include "c.csv"', *lets])))
    found = pp.solve(problem, {"name": "A"})
    assert [found[x] for x in ("modules_2", "memory_gb", "memory_tb_disk")] == [16, 8, 1]
    with pytest.raises(pp.PrefError, match="did you mean Memory"):
        pp.solve(problem, require='" memory" contains "x"')

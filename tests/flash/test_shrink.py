"""What is compiled must mean what was written."""

import pytest

from dewscale._flash.shrink import shrink


def result(source):
    names = {}
    exec(source, names)
    return names["f"](), sorted(name for name in names if name.isupper())


@pytest.mark.parametrize(
    ("source", "left"),
    [
        ("_A = -2\nf = lambda: _A**2", []),
        ("f = lambda: _A * _B + _C\n_A, _B = 3, 0.1\n_C = _A", []),
        ("_A = 5\nf = lambda: _A.bit_length()", []),
        ("A = 1\n_B = 2 + A\nf = lambda: _B * 3", []),
        ("A = 1\n_B = A / 3\nf = lambda: _B", ["_B"]),
        ("A, B = range(2)\nC: str = 'wet'\nf = lambda: C[B]", []),
        ("_A, B = 1, []\nf = lambda: [_A] + B", ["B", "_A"]),
        ("A = 1\nf = lambda: globals()['A']", ["A"]),
        ("_A = 1\ndef f():\n global _A\n _A += 1\n return _A", ["_A"]),
        ("_A = 1\ndef f(_A=2):\n return _A", ["_A"]),
        ("_A = 1\nclass c:\n _A = 2\n b = _A\nf = lambda: c.b", ["_A"]),
        ("A = 'weigh_every_s'\nf = lambda: {A: 'dry_correction_k'}", ["A"]),
        ("_A = []\nf = lambda: _A is _A", ["_A"]),
        ("TYPE_CHECKING = False\nif TYPE_CHECKING:\n import absent\nelse:\n f = lambda: 1", []),
    ],
)
def test_only_what_is_safe_to_remove_goes(source, left):
    assert result(shrink({"module.py": source})["module.py"]) == (result(source)[0], left)


def test_a_constant_reaches_the_modules_that_import_it_and_stays_for_those_that_ask_later():
    user = "from p import units\nfrom p.units import DAY_S, Hint\n"
    user += "def f() -> Hint:\n from p.units import LATE\n return "
    units = "from p import HOUR_S\nDAY_S = 24 * HOUR_S\nWEEK, LATE = 7, 1"
    sources = {
        "p/user.py": user + "DAY_S * units.WEEK",
        "p/units.py": units,
        "p/__init__.py": "HOUR_S = 3600",
    }
    shrunk = shrink(sources)
    assert shrunk["p/user.py"] == "def f():\n    from p.units import LATE\n    return 24 * 3600 * 7"
    assert (shrunk["p/units.py"], shrunk["p/__init__.py"]) == ("WEEK, LATE = (7, 1)", "")

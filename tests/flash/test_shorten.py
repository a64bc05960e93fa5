"""Shorter names must leave what the modules do as it was."""

import pytest

from dewscale._flash.compiler import full_name
from dewscale._flash.shorten import abbreviate, shorten

COUNTER = """
_STEP = 2
class Counter:
    _by_text = 5
    def __init__(self):
        self._total = self._shared = 0
    def _add(self):
        self._total += _STEP + getattr(self, "_by_text")
    def _do_it(self):
        self._add()
        return self._total + self._shared
"""
CHILD = """
class Child(Counter):
    def run(self):
        self._own = self._shared = 100
        return self._do_it() + self._own
"""


def test_only_names_that_nothing_else_can_reach_are_changed():
    short = shorten({"counter": COUNTER, "child": CHILD})
    names = {}
    exec(short["counter"] + "\n" + short["child"], names)
    assert names["Child"]().run() == 207
    assert [name for name in ("_STEP", "_total", "_add") if name in short["counter"]] == []


def test_a_subclass_has_short_names_of_its_own_but_not_the_subclass_of_one():
    grandchild = "class Last(Child):\n def go(self):\n  self._mine = 1\n  return self.run() + self._mine"
    short = shorten({"counter": COUNTER, "child": CHILD, "last": grandchild})
    names = {}
    exec("\n".join(short.values()), names)
    assert names["Last"]().go() == 208
    assert ("_own" in short["child"], "_mine" in short["last"]) == (False, True)


def test_coined_names_are_abbreviated_unless_something_finds_them_by_their_spelling():
    air = """
import time
class Air:
    def __init__(self, by_keyword):
        self.air_c, self.by_text, self.time_ns = by_keyword, 2, time.time_ns() * 0
    def from_outside(self):
        return self.air_c + getattr(self, "by_text") + self.time_ns
"""
    user, outside = "def f(): return Air(by_keyword=20).air_c", "g = Air(1).from_outside()"
    short, names = abbreviate({"air": air, "user": user}, outside), {}
    exec("\n".join([*short.values(), outside]), names)
    assert (names["f"](), names["g"], "air_c" in "".join(short.values())) == (20, 3, False)


def test_an_abbreviation_in_a_boards_error_can_be_looked_up():
    assert len(full_name("aa")) > 2


@pytest.mark.parametrize(
    ("source", "gone"),
    [
        ("def g(first, second): return first - second\nf = lambda: g(5, second=2)", "first"),
        ("n = 2\ndef g(n=n): return [n for n in range(n)]\nf = lambda: g()", "range(n)"),
        ("def g(outer): return lambda inner: outer + inner\nf = lambda: g(1)(2)", "inner"),
        ("def g(a, b):\n try: 1 / b\n except Exception as a: return str(a)\nf = lambda: g(1, 0)", "/ b"),
    ],
)
def test_parameters_are_renamed_where_that_is_safe(source, gone):
    short, before, after = shorten({"module": source})["module"], {}, {}
    exec(source, before)
    exec(short, after)
    assert (after["f"](), gone in short) == (before["f"](), False)

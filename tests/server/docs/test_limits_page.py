"""docs/limits.md and lib/base/bounds.h give the same limits."""

import re

from harness import TOP


def test_table_equals_header():
    header = (TOP / "lib/base/bounds.h").read_text()
    constants = {name: int(number) << int(shift or 0) for name, number, shift
                 in re.findall(r"^ +(\w+) = (\d+)(?: << (\d+))?,$", header, re.M)}
    assert len(constants) == header.count(" = ") > 0
    rows = re.findall(r"^\| `(LIMIT_\w+)` \| ([\d,]+)( MiB)? \|",
                      (TOP / "docs/limits.md").read_text(), re.M)
    assert [(name, int(number.replace(",", "")) << (20 if unit else 0))
            for name, number, unit in rows] == list(constants.items())

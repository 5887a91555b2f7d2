"""bench/storing.py runs, and judges its ratios. Its timings are not tested."""

import sys

import storing


def test_small_run(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", "--rounds", "2", "--batch", "2", "--members", "200"])
    status = storing.main()
    printed = capsys.readouterr().out
    assert printed.count(" met") + printed.count("MISSED") == 6
    assert status == ("MISSED" in printed)


def test_verdict():
    assert storing.report("a", [1.1, 1.1, 9], [1, 1, 1], 1.2)
    assert not storing.report("a", [1.3, 1.3, 1], [1, 1, 1], 1.2)

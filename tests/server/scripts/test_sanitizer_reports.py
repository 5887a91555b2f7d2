"""scripts/test-sanitized notices a module's faults, and passes over slapd's own leaks."""

import os
import subprocess
import sys

import pytest

from harness import TOP

pytestmark = pytest.mark.skipif("asan" not in os.environ.get("GSER_SLAPD_PRELOAD", ""),
                                reason="runs under scripts/test-sanitized")


@pytest.mark.parametrize("statement, finding", [
    ("kept = ch_malloc(77);", None),
    ("for (int i = 0; i < 9; i++) kept = ch_malloc(77);", "Direct leak"),
    ("kept = ch_malloc(77); kept[77] = 0;", "heap-buffer-overflow"),
    ("volatile int large = 0x7FFFFFFF; large++;", "signed integer overflow")])
def test_findings(make_slapd, tmp_path, monkeypatch, statement, finding):
    source, module, reports = tmp_path / "overlay/faulty.c", tmp_path / "m.so", tmp_path / "reports"
    source.parent.mkdir()
    reports.mkdir()
    source.write_text("void *ch_malloc(unsigned long); char *kept;\n"
                      f"int init_module(void) {{ {statement} return 0; }}\n")
    subprocess.run(["cc", "-g", "-shared", "-fPIC", "-Wl,-z,nodelete", "-o", module, source,
                    "-fsanitize=address,undefined", "-fno-sanitize-recover=all"], check=True)
    for name in "ASAN_OPTIONS", "UBSAN_OPTIONS":
        monkeypatch.setenv(name, f"{os.environ[name]}:log_path={reports}/report")
    server = make_slapd(module=module, start=False)
    try:
        server.start().stop()
    except RuntimeError as crash:
        assert "overflow" in finding
        # Beside ASan, UBSan writes to the standard error whatever log_path says.
        if finding in str(crash):
            return
    result = subprocess.run([sys.executable, TOP / "scripts/sanitizer_reports.py", reports],
                            capture_output=True, text=True)
    assert result.returncode == bool(finding)
    assert (finding or "0 sanitizer findings") in result.stdout

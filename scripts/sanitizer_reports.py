"""Print the errors in a folder of sanitizer reports, and the leaks that are this project's.

LeakSanitizer's own suppressions match any frame of a stack, and slapd is in every stack.
Usage: sanitizer_reports.py FOLDER
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

OUR_FRAME = re.compile(
    r" in (\S+) (?:\S*/)?(?:lib|matching-rules|overlay|slapd|syntaxes|tools|tests)/\S+\.[ch]:\d+"
    r"|\(\S*/gser(?:\.so)?\+0x")

# Functions that pass a call on to slapd: what slapd loses beneath them, it loses without them too.
PASSING_ON = re.compile(r"call_with_controls|hook_\w+")
# slapd loses the values that it has normalized so far when it fails on a later part of an issuer,
# and the description of an unknown attribute when it refuses an extensible term on it.
SLAPD_OWN = re.compile(r" in UTF8bvnormalize .* in ldap_X509dn2bv "
                       r"| in slap_bv2tmp_ad \S+\s+#\d+ \S+ in get_mra ", re.S)


def is_ours(leak: str) -> bool:
    """Judge by the innermost frame of ours."""
    frame = None if SLAPD_OWN.search(leak) else OUR_FRAME.search(leak)
    return frame is not None and not PASSING_ON.fullmatch(frame[1] or "")


def findings(report: str) -> Iterator[str]:
    if re.search(r"ERROR: AddressSanitizer|runtime error:|Sanitizer.*(fatal|CHECK)", report):
        yield report
    else:
        # An indirect leak is the fault of whoever lost the block that points to it.
        yield from filter(is_ours, re.findall(r"^Direct leak of .*?\n\n", report, re.M | re.S))


def main(folder: Path) -> int:
    distinct: dict[str, str] = {}
    for file in sorted(folder.iterdir()):
        for finding in findings(file.read_text(errors="replace")):
            distinct.setdefault(re.sub(r"0x\w+|\d+", "", finding), f"{file}:\n{finding}")
    print(*distinct.values(), f"{len(distinct)} sanitizer findings", sep="\n")
    return 1 if distinct else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

"""Measure a search by a whole certificate against one by its serial number and issuer."""

import argparse
import sys

from driver import run
from harness import SUFFIX, SUFFIX_ENTRY, ldif
from people import Person
from scenarios import Scenario, Search, by_serial_and_issuer


def escaped(person: Person) -> str:
    return "".join(f"\\{byte:02x}" for byte in person.certificate())


SCENARIO = Scenario(
    "Indexed searches for one certificate",
    Search("certificateExactMatch", by_serial_and_issuer),
    [Search("whole certificate", lambda person: f"(userCertificate;binary={escaped(person)})",
            limit=1.2),
     # The same lookup, with as many bytes in a term that is never tested.
     Search("baseline with as many bytes", lambda person:
            f"(|{by_serial_and_issuer(person)}(unknown={escaped(person)}))")],
    database="index userCertificate eq")


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run-whole-value", description=__doc__)
    parser.add_argument("--entries", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=2001, help="default: %(default)s")
    options = parser.parse_args()
    data = ldif(SUFFIX, SUFFIX_ENTRY) + "".join(Person(n).ldif() for n in range(options.entries))
    return 0 if run(SCENARIO, data, options.entries, options.rounds) else 1


if __name__ == "__main__":
    sys.exit(main())

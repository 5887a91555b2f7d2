"""What is measured. To add a benchmark, add a Search to a scenario, or a Scenario to SCENARIOS."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from harness import component_filter, escape
from people import ISSUER, Person


@dataclass(frozen=True)
class Search:
    """A search for a person, who changes from round to round."""

    label: str
    filter: Callable[[Person], str]
    # Whom it must find, given that person and the number of entries.
    finds: Callable[[Person, int], Iterable[Person]] = lambda person, entries: [person]
    # The most it may cost, as a multiple of the scenario's baseline.
    limit: float | None = None


@dataclass(frozen=True)
class Scenario:
    """Searches compared with a baseline on one server, configured by schema and database."""

    title: str
    baseline: Search
    searches: list[Search]
    schema: str = ""
    database: str = ""


def certificate_item(component: str, rule: str, value: object) -> str:
    assertion = f'item:{{ component "tbsCertificate.{component}", rule {rule}, value {value} }}'
    return str(component_filter("userCertificate", assertion))


def by_serial(person: Person) -> str:
    return certificate_item("serialNumber", "integerMatch", person.serial)


def by_subject(person: Person) -> str:
    return certificate_item("subject", "distinguishedNameMatch", f'"{person.subject}"')


def by_email(person: Person) -> str:
    return certificate_item("extensions.*.extnValue.content.(2.5.29.17).*.rfc822Name",
                            "caseIgnoreIA5Match", f'"{person.email}"')


def by_serial_and_issuer(person: Person) -> str:
    assertion = f'{{ serialNumber {person.serial}, issuer rdnSequence:"{ISSUER}" }}'
    return f"(userCertificate={escape(assertion)})"


PLAIN_SCAN = Search("(sn=x)", lambda person: "(sn=x)", finds=lambda person, entries: [])

COMPONENT_SCANS = [
    Search("serial number", by_serial, limit=1.5),
    Search("subject DN", by_subject, limit=1.5),
    Search("subjectAltName address", by_email, limit=1.5),
]

SCENARIOS = {
    "scan": Scenario("Unindexed component searches", PLAIN_SCAN, COMPONENT_SCANS),
    # Other indexes scatter the entries over the file, so the next page cannot be foreseen.
    "scattered": Scenario("The same with scattered pages", PLAIN_SCAN, COMPONENT_SCANS,
                          database="index uid,userCertificate eq"),
    "stock": Scenario("Unindexed searches with slapd's own rules", PLAIN_SCAN, [
        Search("surname", lambda person: f"(sn={person.surname})"),
        Search("certificateExactMatch", by_serial_and_issuer),
    ]),
}

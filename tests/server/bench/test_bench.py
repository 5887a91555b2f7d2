"""The benchmark's data is well formed, and its driver judges answers and ratios rightly."""

from datetime import timezone

from asn1crypto.x509 import Certificate

import driver
from harness import SUFFIX, SUFFIX_ENTRY, ldif
from people import Person
from scenarios import PLAIN_SCAN, SCENARIOS, Scenario, Search

ENTRIES = 20
DATA = ldif(SUFFIX, SUFFIX_ENTRY) + "".join(Person(n).ldif() for n in range(ENTRIES))


def test_certificate_holds_what_its_person_says():
    person = Person(12345)
    certificate = Certificate.load(person.certificate(), strict=True)
    assert certificate.serial_number == person.serial
    assert certificate.not_valid_after == person.not_after.replace(tzinfo=timezone.utc)
    assert list(certificate.subject.native.values()) == [
        "US", "Example", "Unit 45", "Person 0012345"]
    assert certificate.subject_alt_name_value.native == [
        person.email, {"type_id": "1.3.6.1.4.1.311.20.2.3", "value": person.principal_name}]
    assert certificate.dump(force=True) == person.certificate()


def test_right_answers_pass():
    assert driver.run(SCENARIOS["stock"], DATA, ENTRIES, rounds=2)


def test_wrong_answer_fails(capsys):
    scenario = Scenario("wrong", PLAIN_SCAN, [Search("everyone", lambda person: "(sn=*)")])
    assert not driver.run(scenario, DATA, ENTRIES, rounds=2)
    assert "WRONG ANSWER: (sn=*) found 20 entries" in capsys.readouterr().out


def test_limit_applies_to_the_median_ratio():
    scenario = Scenario("limited", PLAIN_SCAN, [Search("it", str, limit=1.5)])
    assert driver.report(scenario, {"(sn=x)": [2, 4, 2], "it": [3, 6, 90]})
    assert not driver.report(scenario, {"(sn=x)": [2, 4, 2], "it": [1, 7, 4]})

"""A directory as an organization has it, with answers known from each member's number.

Expiries are spread over two years, and every third member still has an expired certificate. Each
issuer and each DNS domain has 200 members.

Usage: PYTHONPATH=tests/server python3 bench/population.py COUNT >people.ldif
"""

import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from harness import SUFFIX, SUFFIX_ENTRY, ldif
from people import CONTEXT, FIRST_EXPIRY, Person, der

GROUP_SIZE = 200
SPREAD = timedelta(days=730)

Attributes = dict[str, list[str] | list[bytes]]

# What an administrator without the module would copy out of certificates, and index.
COPIES = {
    "copySerial": ("integerMatch", 27, "eq"),
    "copyIssuer": ("caseIgnoreMatch", 15, "eq"),
    "copySubject": ("caseIgnoreMatch", 15, "eq"),
    "copyNotAfter": ("generalizedTimeMatch ORDERING generalizedTimeOrderingMatch", 24, "eq"),
    "copyEmail": ("caseIgnoreIA5Match SUBSTR caseIgnoreIA5SubstringsMatch", 26, "eq,sub"),
    "copyDnsName": ("caseIgnoreIA5Match SUBSTR caseIgnoreIA5SubstringsMatch", 26, "eq,sub"),
    "copyUpn": ("caseIgnoreMatch SUBSTR caseIgnoreSubstringsMatch", 15, "eq,sub"),
    "copyKeyId": ("octetStringMatch", 40, "eq"),
    "copyFingerprint": ("caseIgnoreIA5Match", 26, "eq"),
}
COPY_SCHEMA = [
    *(f"attributetype ( 1.3.6.1.4.1.32473.2.{number} NAME '{name}' EQUALITY {rules} "
      f"SYNTAX 1.3.6.1.4.1.1466.115.121.1.{syntax} )"
      for number, (name, (rules, syntax, _)) in enumerate(COPIES.items(), 1)),
    f"objectclass ( 1.3.6.1.4.1.32473.3.1 NAME 'copies' AUXILIARY MAY ( {' $ '.join(COPIES)} ) )"]
COPY_INDEXES = [f"index {name} {kinds}" for name, (_, _, kinds) in COPIES.items()]
MARKER_INDEXES = ["index businessCategory,o eq", "index mail eq,sub"]


@dataclass(frozen=True)
class Member(Person):
    """With `is_expired`, the same member as the older certificate has it."""

    groups: int
    is_expired: bool = False

    @property
    def domain(self) -> int:
        return self.number % self.groups

    @property
    def authority(self) -> int:
        return (self.number + self.number // self.groups * 7) % self.groups

    @property
    def dns_name(self) -> str:
        return f"host{self.number:07}.d{self.domain}.example.com"

    @property
    def issuer(self) -> str:
        return f"cn=Issuing CA {self.authority},o=Example,c=US"

    @property
    def time_left(self) -> timedelta:
        """Scattered, so that neighbours in time are no neighbours in the database."""
        return timedelta(seconds=self.number * 2654435761 % int(SPREAD.total_seconds()))

    @property
    def not_after(self) -> datetime:
        return FIRST_EXPIRY + self.time_left - SPREAD * self.is_expired

    def _filler(self, purpose: str, size: int) -> bytes:
        return super()._filler("old " * self.is_expired + purpose, size)

    def alternative_names(self) -> list[bytes]:
        return [der(CONTEXT | 2, self.dns_name.encode()), *super().alternative_names()]

    def holdings(self) -> list["Member"]:
        return [replace(self, is_expired=True), self] if self.number % 3 == 0 else [self]

    def attributes(self) -> Attributes:
        return {"objectClass": ["inetOrgPerson"], "uid": [self.uid], "cn": [self.surname],
                "sn": [self.surname],
                "userCertificate;binary": [holding.certificate() for holding in self.holdings()]}

    def markers(self) -> Attributes:
        """Ordinary attributes by which slapd's own indexes find the same entries."""
        return {"businessCategory": [f"{days} days {self.time_left.days // days}"
                                     for days in (30, 180)],
                "mail": [f"{self.uid}@mail.d{self.domain}.example.com"],
                "o": [f"Issuing CA {self.authority}"]}

    def copies(self) -> Attributes:
        holdings = self.holdings()
        return {
            "objectClass": ["inetOrgPerson", "copies"],
            "copySerial": [str(holding.serial) for holding in holdings],
            "copyIssuer": [self.issuer], "copySubject": [self.subject],
            "copyNotAfter": [f"{holding.not_after:%Y%m%d%H%M%SZ}" for holding in holdings],
            "copyEmail": [self.email], "copyDnsName": [self.dns_name],
            "copyUpn": [self.principal_name],
            "copyKeyId": [holding.key_identifier for holding in holdings],
            "copyFingerprint": [hashlib.new(digest, certificate).hexdigest()
                                for certificate in map(Member.certificate, holdings)
                                for digest in ("sha256", "sha1")]}

    def ldif(self) -> str:
        return str(ldif(self.dn, self.attributes()))


def members(count: int, numbers: range | None = None) -> Iterator[Member]:
    """A population of `count`, or these members of it, who may be later ones."""
    return (Member(number, max(1, count // GROUP_SIZE)) for number in numbers or range(count))


if __name__ == "__main__":
    sys.stdout.write(ldif(SUFFIX, SUFFIX_ENTRY))
    sys.stdout.writelines(member.ldif() for member in members(int(sys.argv[1])))

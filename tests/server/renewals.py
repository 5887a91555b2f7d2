"""People with an old and a renewed certificate, for the tests of aliases."""

from urllib.parse import quote

import pki
from harness import SUFFIX
from indexing import ALT_NAMES, NOT_AFTER, OVERLAY, SERIAL

UPN = f"{ALT_NAMES}.*.otherName.value.(1.3.6.1.4.1.311.20.2.3)"
ALIASES = [f"gser-alias {line}" for line in (
    f"certSerial userCertificate {SERIAL}", f"certUpn userCertificate {UPN}",
    f"certNotAfter userCertificate {NOT_AFTER}", "certIssuer userCertificate tbsCertificate.issuer",
    "certSubject userCertificate tbsCertificate.subject")]
INDEXES = [f"gser-index userCertificate {line}" for line in (
    f"{SERIAL} integerMatch range", f"{UPN} caseIgnoreMatch",
    f"{NOT_AFTER} generalizedTimeMatch range")]
SAME_VALUE = "gser-same-value userCertificate"
OURS = [*OVERLAY, *ALIASES, *INDEXES, SAME_VALUE]

NOW = "20270101000000Z"
# Ann's certificate for this account has ended; Bob's has not.
VALID_FOR_CORP = f"(&(certUpn=*@corp)(certNotAfter>={NOW}))"


def card(serial, upn, year=30, issuer="New CA"):
    return pki.certificate(serial, issuer=pki.name(("cn", issuer)),
                           not_after=f"{year}0101000000Z",
                           extensions=[pki.subject_alt_name(pki.upn(upn))])


CARDS = {"ann": [card(1, "ann@corp", 24, "Old CA"), card(2, "ann@lab")],
         "bob": [card(3, "bob@corp")], "cat": []}


def dn_of(label):
    return f"cn={label},{SUFFIX}"


def store_people(server, **attributes):
    for label, cards in CARDS.items():
        pki.store(server, label, {"sn": "x", **attributes,
                                  **({pki.CERTIFICATE: cards} if cards else {})})
    return server


def url(filter, attributes=""):
    return f"ldap:///{SUFFIX}?{attributes}?sub?{quote(filter, safe='()=&|!<>*@:')}"

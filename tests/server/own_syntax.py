"""Schema descriptions and entries for tests of syntaxes defined in ASN.1."""

from harness import SUFFIX, Slapd

ARC = "1.3.6.1.4.1.32473"


def syntax(number: int, asn1: str, name: str = "T", more: str = "") -> str:
    return f"( {ARC}.1.{number} X-GSER-TYPE '{name}' X-GSER-ASN '{asn1}' {more})"


def attribute(number: int, name: str, syntax_number: int | None = None,
              rule: str | None = "directoryComponentsMatch") -> str:
    equality = f"EQUALITY {rule} " if rule else ""
    return f"( {ARC}.2.{number} NAME '{name}' {equality}SYNTAX {ARC}.1.{syntax_number or number} )"


def holder(**attributes: object) -> dict[str, object]:
    """An entry that may hold any attribute."""
    return {"objectClass": ["organizationalRole", "extensibleObject"], **attributes}


def add_holder(server: Slapd, cn: str, **attributes: object) -> str:
    return str(server.add(f"cn={cn},{SUFFIX}", holder(cn=cn, **attributes)))

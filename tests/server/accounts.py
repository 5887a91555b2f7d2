"""The parts of a certificate that name an account, as DER."""

import pki

SID = "S-1-5-21-1-2-3-1105"
SID_URI = "tag:microsoft.com,2022-09-14:sid:"
SID_EXTENSION = "1.3.6.1.4.1.311.25.2"


def sid_names(sid):
    return pki.sequence(pki.other_name(f"{SID_EXTENSION}.1", pki.octets(sid.encode())))


def sid_extension(sid):
    return pki.extension(SID_EXTENSION, sid_names(sid))


def kerberos_name(realm, *parts):
    """A GeneralName (RFC 4556, 3.2.2)."""
    realm, *parts = (pki.tlv(0x1B, text.encode()) for text in (realm, *parts))
    name = pki.sequence(pki.explicit(0, pki.integer(1)), pki.explicit(1, pki.sequence(*parts)))
    return pki.other_name("1.3.6.1.5.2.2",
                          pki.sequence(pki.explicit(0, realm), pki.explicit(1, name)))

/* The certificates and CRLs in PKCS #7 signed data (RFC 5652). No signature is verified. */
#ifndef GSER_TOOLS_INPUT_PKCS7_H
#define GSER_TOOLS_INPUT_PKCS7_H

#include "asn1/type.h"
#include "base/error.h"

/* From a value of userSMIMECertificate to each of its certificates. */
#define PKCS7_CERTIFICATES "content.content.(signedData).certificates.*.certificate"

/* `ber` lasts only as long as the visit. */
typedef void contained_visitor(const struct asn1_type *type, struct span ber, void *context);

/* Is this a Certificate or a CertificateList? */
bool is_contained_type(const struct asn1_type *type);

/* Does this begin as PKCS #7 of any content type does? */
bool pkcs7_is_recognized(struct span ber);
/* Visits the certificates, then the CRLs. A fault has no position. */
bool pkcs7_visit(struct span ber, contained_visitor *visit, void *context, struct error *error);

#endif

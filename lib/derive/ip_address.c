#include "derive/ip_address.h"

#include <arpa/inet.h>

#include "derive/words.h"

enum {
    IPV4_OCTETS = 4,
    IPV6_OCTETS = 16
};

static bool write_address(struct span octets, char text[INET6_ADDRSTRLEN])
{
    struct in6_addr aligned;
    if (octets.length != IPV4_OCTETS && octets.length != IPV6_OCTETS)
        return false;
    memcpy(&aligned, octets.data, octets.length);
    return inet_ntop(octets.length == IPV4_OCTETS ? AF_INET : AF_INET6, &aligned, text,
                     INET6_ADDRSTRLEN) != NULL;
}

bool ip_address_normalize(struct span text, struct buffer *normal, struct error *error)
{
    char written[INET6_ADDRSTRLEN] = "";
    struct in6_addr address;
    if (text.length && text.length < sizeof written)
        memcpy(written, text.data, text.length);
    bool is_v6 = strchr(written, ':') != NULL;
    if (strlen(written) != text.length ||
        inet_pton(is_v6 ? AF_INET6 : AF_INET, written, &address) != 1 ||
        !write_address(span_at(&address, is_v6 ? IPV6_OCTETS : IPV4_OCTETS), written))
        return fail(error, 0, "expected an IPv4 or IPv6 address");
    buffer_text(normal, written);
    return !normal->failed || fail_memory(error);
}

static bool is_octets(const struct asn1_type *type)
{
    return type->kind == ASN1_OCTET_STRING;
}

static void derive_address(const struct value *value, struct buffer *elements)
{
    char text[INET6_ADDRSTRLEN];
    struct buffer scratch;
    struct span octets;
    buffer_init(&scratch);
    if (tlv_octets(&value->tlv, &scratch, &octets) && write_address(octets, text))
        tlv_write(elements, ASN1_IA5_STRING, span_of(text));
    buffer_free(&scratch);
}

const struct word word_ip_address = {"ipAddress", "an OCTET STRING", is_octets, ASN1_IA5_STRING,
                                     derive_address};

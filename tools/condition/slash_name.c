#include "tools/condition/slash_name.h"

#include "tools/input/file.h"
#include "tools/output/output.h"

/* Does `TYPE=` follow this offset? Older OpenSSL leaves / and + in values unescaped. */
static bool is_before_type(struct span name, size_t at)
{
    size_t end = at + 1;
    while (is_alphanumeric(span_byte(name, end)) || is_one_of(span_byte(name, end), ".-"))
        end++;
    return end > at + 1 && span_byte(name, end) == '=';
}

/* Takes one byte of a value, which may be written \xC3 or follow a backslash. */
static uint8_t take_byte(struct span name, size_t *at)
{
    int high = hex_value(span_byte(name, *at + 2)), low = hex_value(span_byte(name, *at + 3));
    bool is_escape = name.data[*at] == '\\' && *at + 1 < name.length;
    if (is_escape && name.data[*at + 1] == 'x' && high >= 0 && low >= 0) {
        *at += 4;
        return (uint8_t)(high * 16 + low);
    }
    *at += is_escape && is_one_of(name.data[*at + 1], "/+\\=");
    return name.data[(*at)++];
}

/* Appends the `TYPE=value` after the separator at `*at`, and moves to the next separator. */
static void convert_pair(struct span name, size_t *at, struct buffer *rdn)
{
    for (++*at; *at < name.length && name.data[*at - 1] != '=';)
        buffer_byte(rdn, name.data[(*at)++]);
    struct buffer value;
    buffer_init(&value);
    while (*at < name.length && !(is_one_of(name.data[*at], "/+") && is_before_type(name, *at)))
        buffer_byte(&value, take_byte(name, at));
    struct span text = contents_of(&value);
    bool has_outer_space =
        text.length && (text.data[0] == ' ' || text.data[text.length - 1] == ' ');
    append_escaped(rdn, text, has_outer_space ? "\"+,;<>\\# " : "\"+,;<>\\#");
    buffer_free(&value);
}

/* Without the word that `openssl x509 -subject` or -issuer prints first. */
static struct span without_prefix(struct span name)
{
    static const char *const prefixes[] = {"subject=", "issuer="};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (span_starts_with(name, span_of(prefixes[i])))
            return trimmed(span_from(name, strlen(prefixes[i])));
    return name;
}

void write_as_ldap_name(struct span name, struct buffer *text)
{
    struct span slashed = without_prefix(trimmed(name));
    if (span_byte(slashed, 0) != '/') {
        buffer_append(text, name);
        return;
    }
    size_t start = text->length;
    struct buffer rdn;
    buffer_init(&rdn);
    for (size_t at = 0; at + 1 < slashed.length; rdn.length = 0) {
        convert_pair(slashed, &at, &rdn);
        while (span_byte(slashed, at) == '+') {
            buffer_byte(&rdn, '+');
            convert_pair(slashed, &at, &rdn);
        }
        buffer_text(&rdn, text->length > start ? "," : "");
        memcpy(must_have(buffer_insert(text, start, rdn.length)), contents_of(&rdn).data,
               rdn.length);
    }
    buffer_free(&rdn);
}

#include "tools/input/base64.h"

#include "tools/input/file.h"

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/* The six bits that a character stands for, or -1. */
static int digit_value(int c)
{
    if (is_letter(c))
        return is_upper(c) ? c - 'A' : c - 'a' + 26;
    return is_digit(c) ? c - '0' + 52 : c == '+' ? 62 : c == '/' ? 63 : -1;
}

bool base64_decode(struct span text, struct buffer *bytes, struct error *error)
{
    uint32_t bits = 0;
    unsigned bit_count = 0;
    for (size_t at = 0; at < text.length; at++) {
        int digit = digit_value(text.data[at]);
        size_t space = digit < 0 ? space_length(span_from(text, at)) : 0;
        if (space) {
            at += space - 1;
        } else if (text.data[at] == '=' && bit_count != 6) {
            /* More may follow: one value on each line, say. */
            bit_count = 0;
        } else if (digit < 0) {
            return fail(error, at, "expected base64, found %s",
                        quote(span_slice(text, at, at + 1)).text);
        } else {
            bits = bits << 6 | (uint32_t)digit;
            bit_count += 6;
            if (bit_count >= 8) {
                bit_count -= 8;
                buffer_byte(bytes, bits >> bit_count & 0xFF);
            }
        }
    }
    return bit_count != 6 || fail(error, text.length, "this base64 is cut short");
}

void base64_encode(struct span bytes, struct buffer *text)
{
    for (size_t at = 0; at < bytes.length; at += 3) {
        size_t count = bytes.length - at < 3 ? bytes.length - at : 3;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (i < count ? bytes.data[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            buffer_byte(text, i <= count ? alphabet[group >> (18 - 6 * i) & 63] : '=');
    }
}

/* Writes BER values as GSER. */
#ifndef GSER_GSER_WRITER_H
#define GSER_GSER_WRITER_H

#include "base/error.h"
#include "ber/value.h"

enum gser_style {
    /* Normal forms: two values are equal under the rule exactly when their texts are the same.
     * They are stored on disk, and docs/normal-forms.md defines them. */
    GSER_EXACT = FORM_EXACT,
    GSER_DIRECTORY = FORM_DIRECTORY,
    GSER_ONE_LINE,
    GSER_INDENTED, /* for people; the line ends are not strict GSER */
};

static inline bool gser_style_is_normal(enum gser_style style)
{
    return style == GSER_EXACT || style == GSER_DIRECTORY;
}

/* Appends the value. Error positions are offsets from the start of `value->tlv.whole`. */
bool gser_write(const struct value *value, enum gser_style style, struct buffer *text,
                struct error *error);

/* The same, and tells whether the value holds an open type whose type is unknown. */
bool gser_write_noting_unknown(const struct value *value, enum gser_style style,
                               struct buffer *text, bool *has_unknown, struct error *error);

/* For people, in a style that is no normal form: a malformed part is written as the hexadecimal of
 * its BER, and counted. If there is one, `error` describes the first. */
bool gser_write_as_found(const struct value *value, enum gser_style style, struct buffer *text,
                         size_t *odd_count, struct error *error);

/* Appends UTF-8 text as a StringValue. */
void gser_write_string(struct span utf8, struct buffer *text);

#endif

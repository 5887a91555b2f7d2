#include "tools/condition/short_time.h"

#include <stdio.h>
#include <time.h>

#include "ber/instant.h"
#include "gser/scanner.h"
#include "tools/output/output.h"

enum {
    SECONDS_IN_A_DAY = 24 * 60 * 60
};

#define expected_time(error)                                                                       \
    fail(error, 0, "expected a time such as 2027-01-31, 2027-01-31T12:00:00Z or now+30d")

/* Moves exactly `count` digits to `out`; false, with nothing moved, if they are not there. */
static bool move_digits(struct scanner *scanner, size_t count, struct buffer *out)
{
    for (size_t i = 0; i < count; i++)
        if (!is_digit(span_byte(scanner->text, scanner->at + i)))
            return false;
    buffer_append(out, span_slice(scanner->text, scanner->at, scanner->at + count));
    scanner->at += count;
    return true;
}

/* Moves two digits, which may have `separator` before them. */
static bool move_part(struct scanner *scanner, int separator, struct buffer *out)
{
    size_t start = scanner->at;
    scan_take(scanner, separator);
    if (move_digits(scanner, 2, out))
        return true;
    scanner->at = start;
    return false;
}

/* The number that some digits spell. */
static int number_at(struct span digits, size_t from, size_t to)
{
    int number = 0;
    for (; from < to; from++)
        number = number * 10 + (span_byte(digits, from) - '0');
    return number;
}

/* Appends the GSER for a moment. */
static bool write_moment(time_t moment, struct buffer *out, struct error *error)
{
    struct tm parts;
    char text[80];
    if (!gmtime_r(&moment, &parts) || parts.tm_year < -1900 || parts.tm_year > 9999 - 1900)
        return fail(error, 0, "this time reaches outside the years 0000 to 9999");
    snprintf(text, sizeof text, "\"%04d%02d%02d%02d%02d%02dZ\"", parts.tm_year + 1900,
             parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
    buffer_text(out, text);
    return true;
}

/* Reads what follows `now`: nothing, or +30d and the like. */
static bool read_relative(struct span text, struct buffer *out, struct error *error)
{
    size_t end = 1;
    while (end < 7 && is_digit(span_byte(text, end)))
        end++;
    if (text.length &&
        (!is_one_of(text.data[0], "+-") || end == 1 || !span_is(span_from(text, end), "d")))
        return expected_time(error);
    time_t days = text.length ? number_at(text, 1, end) : 0;
    return write_moment(time(NULL) + (span_byte(text, 0) == '-' ? -days : days) * SECONDS_IN_A_DAY,
                        out, error);
}

/* Moves the time of day and the zone, as GeneralizedTime spells them. */
static bool move_clock(struct scanner *scanner, struct buffer *out)
{
    bool is_marked = is_one_of(scan_peek(scanner), "Tt ");
    scanner->at += is_marked;
    if (!move_digits(scanner, 2, out))
        return false;
    /* Without its seconds, a run of digits could as well be a UTCTime. */
    bool has_minutes = move_part(scanner, ':', out);
    if (!(has_minutes && move_part(scanner, ':', out)) && !is_marked)
        return false;
    if (scan_take(scanner, '.') || scan_take(scanner, ','))
        for (buffer_byte(out, '.'); move_digits(scanner, 1, out);)
            continue;
    scan_take(scanner, ' ');
    if (is_one_of(scan_peek(scanner), "+-")) {
        buffer_byte(out, scanner->text.data[scanner->at++]);
        if (!move_digits(scanner, 2, out))
            return false;
        move_part(scanner, ':', out);
        return scan_peek(scanner) < 0;
    }
    struct span zone = span_from(scanner->text, scanner->at);
    buffer_byte(out, 'Z');
    return zone.length == 0 || span_is_ignoring_case(zone, "Z") || span_is(zone, "UTC") ||
           span_is(zone, "GMT");
}

/* Respells a time as a GeneralizedTime; `*is_day` is set for a date alone. */
static bool respell(struct span text, struct buffer *out, bool *is_day)
{
    struct scanner scanner = {.text = text};
    if (!move_digits(&scanner, 4, out) || !move_part(&scanner, '-', out) ||
        !move_part(&scanner, '-', out))
        return false;
    *is_day = scan_peek(&scanner) < 0;
    buffer_text(out, *is_day ? "000000Z" : "");
    return *is_day || move_clock(&scanner, out);
}

bool short_time_read(struct span text, struct buffer *start, struct buffer *end,
                     struct error *error)
{
    if (span_starts_with(text, span_of("now")))
        return read_relative(span_from(text, strlen("now")), start, error);
    if (text.length > 2 && text.data[0] == '"' && text.data[text.length - 1] == '"')
        text = span_slice(text, 1, text.length - 1);
    struct buffer spelled;
    bool is_day = false, is_local;
    buffer_init(&spelled);
    buffer_byte(start, '"');
    bool is_read =
        (respell(text, &spelled, &is_day) || expected_time(error)) &&
        instant_read(ASN1_GENERALIZED_TIME, contents_of(&spelled), start, &is_local, error);
    buffer_text(start, "Z\"");
    if (is_read && is_day) {
        struct span date = contents_of(&spelled);
        struct tm next = {.tm_year = number_at(date, 0, 4) - 1900,
                          .tm_mon = number_at(date, 4, 6) - 1,
                          .tm_mday = number_at(date, 6, 8) + 1};
        /* The last day there is ends after its leap second. */
        if (!write_moment(timegm(&next), end, NULL))
            buffer_text(end, "\"99991231235960Z\"");
    }
    buffer_free(&spelled);
    return is_read;
}

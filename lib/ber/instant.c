#include "ber/instant.h"

enum {
    MINUTES_A_DAY = 24 * 60,
    FIRST_UTC_YEAR = 1950,
    LAST_UTC_YEAR = 2049
};

struct moment {
    int year, month, day, minutes, second;
    struct span fraction; /* digits, of a unit of `unit_seconds` */
    int unit_seconds;
    int offset; /* minutes ahead of UTC */
    bool is_local;
};

struct scan {
    struct span text;
    size_t at;
    struct error *error;
};

static int days_in_month(const struct moment *moment)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int year = moment->year;
    return days[moment->month - 1] +
           (moment->month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static bool digit_follows(const struct scan *scan)
{
    return is_digit(span_byte(scan->text, scan->at));
}

static inline bool read_pair(struct scan *scan, const char *what, int low, int high, int *number)
{
    int tens = span_byte(scan->text, scan->at), ones = span_byte(scan->text, scan->at + 1);
    *number = (tens - '0') * 10 + (ones - '0');
    if (!is_digit(tens) || !is_digit(ones) || *number < low || *number > high)
        return fail(scan->error, scan->at, "expected the %s, from %02d to %02d", what, low, high);
    scan->at += 2;
    return true;
}

static bool read_date(struct scan *scan, bool is_utc, struct moment *moment)
{
    int century = 0;
    if ((!is_utc && !read_pair(scan, "century", 0, 99, &century)) ||
        !read_pair(scan, "year", 0, 99, &moment->year))
        return false;
    if (is_utc)
        century = moment->year < FIRST_UTC_YEAR % 100 ? 20 : 19;
    moment->year += 100 * century;
    return read_pair(scan, "month", 1, 12, &moment->month) &&
           read_pair(scan, "day", 1, days_in_month(moment), &moment->day);
}

static bool read_hour_and_minute(struct scan *scan, bool needs_minute, int *minutes)
{
    int hour, minute = 0;
    if (!read_pair(scan, "hour", 0, 23, &hour) ||
        ((needs_minute || digit_follows(scan)) && !read_pair(scan, "minute", 0, 59, &minute)))
        return false;
    *minutes = 60 * hour + minute;
    return true;
}

static bool read_time_of_day(struct scan *scan, bool is_utc, struct moment *moment)
{
    size_t start = scan->at;
    if (!read_hour_and_minute(scan, is_utc, &moment->minutes) ||
        (digit_follows(scan) && !read_pair(scan, "second", 0, 60, &moment->second)))
        return false;
    moment->unit_seconds = scan->at - start == 2 ? 3600 : scan->at - start == 4 ? 60 : 1;
    int mark = span_byte(scan->text, scan->at);
    if (is_utc || (mark != '.' && mark != ','))
        return true;
    for (start = ++scan->at; digit_follows(scan);)
        scan->at++;
    moment->fraction = span_slice(scan->text, start, scan->at);
    return scan->at > start || fail(scan->error, start, "expected the digits of a fraction");
}

static bool read_zone(struct scan *scan, bool is_utc, struct moment *moment)
{
    int sign = span_byte(scan->text, scan->at);
    moment->is_local = sign < 0;
    if (moment->is_local)
        return true;
    if (sign != 'Z' && sign != '+' && sign != '-')
        return fail(scan->error, scan->at, "expected Z, or an offset such as +0100");
    scan->at++;
    if (sign != 'Z' && !read_hour_and_minute(scan, is_utc, &moment->offset))
        return false;
    moment->offset *= sign == '-' ? -1 : 1;
    return scan->at == scan->text.length ||
           fail(scan->error, scan->at, "expected the end of the time");
}

static void step_day(struct moment *moment, int direction)
{
    moment->day += direction;
    if (moment->day >= 1 && moment->day <= days_in_month(moment))
        return;
    moment->month += direction;
    if (moment->month < 1 || moment->month > 12) {
        moment->month -= 12 * direction;
        moment->year += direction;
    }
    moment->day = direction > 0 ? 1 : days_in_month(moment);
}

static void add_minutes(struct moment *moment, int minutes)
{
    for (moment->minutes += minutes; moment->minutes < 0; moment->minutes += MINUTES_A_DAY)
        step_day(moment, -1);
    for (; moment->minutes >= MINUTES_A_DAY; moment->minutes -= MINUTES_A_DAY)
        step_day(moment, 1);
}

/* Appends the fraction of a second, and moves whole seconds out of a fraction of a larger unit. */
static void write_fraction(struct moment *moment, struct buffer *out)
{
    uint8_t *room = buffer_extend(out, 1 + moment->fraction.length);
    if (!room)
        return;
    int carry = 0;
    for (size_t i = moment->fraction.length; i; i--, carry /= 10) {
        carry += (moment->fraction.data[i - 1] - '0') * moment->unit_seconds;
        room[i] = (uint8_t)('0' + carry % 10);
    }
    moment->minutes += carry / 60;
    moment->second += carry % 60;
    room[0] = '.';
    while (out->data[out->length - 1] == '0')
        out->length--;
    out->length -= out->data[out->length - 1] == '.';
}

/* Writes the moment as a clock `zone` minutes ahead of UTC shows it. */
static bool write_moment(struct moment *moment, int zone, struct buffer *out)
{
    size_t start = out->length;
    buffer_extend(out, sizeof "YYYYMMDDhhmmss" - 1);
    if (moment->fraction.length)
        write_fraction(moment, out);
    add_minutes(moment, zone - moment->offset);
    if (out->failed || moment->year < 0 || moment->year > 9999)
        return false;
    const int pairs[] = {moment->year / 100,   moment->year % 100,   moment->month, moment->day,
                         moment->minutes / 60, moment->minutes % 60, moment->second};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        out->data[start + 2 * i] = (uint8_t)('0' + pairs[i] / 10);
        out->data[start + 2 * i + 1] = (uint8_t)('0' + pairs[i] % 10);
    }
    return true;
}

static bool read_moment(enum asn1_kind kind, struct span text, struct moment *moment,
                        struct error *error)
{
    struct scan scan = {text, 0, error};
    bool is_utc = kind == ASN1_UTC_TIME;
    *moment = (struct moment){0};
    return read_date(&scan, is_utc, moment) && read_time_of_day(&scan, is_utc, moment) &&
           read_zone(&scan, is_utc, moment);
}

bool instant_read(enum asn1_kind kind, struct span text, struct buffer *key, bool *is_local,
                  struct error *error)
{
    struct moment moment;
    if (!read_moment(kind, text, &moment, error))
        return false;
    *is_local = moment.is_local;
    return write_moment(&moment, 0, key) ||
           fail(error, 0, "in UTC this time lies outside the years 0000 to 9999");
}

bool instant_normalize(enum asn1_kind kind, struct span text, struct buffer *normal)
{
    struct moment moment;
    size_t start = normal->length;
    if (!read_moment(kind, text, &moment, NULL))
        return false;
    /* An offset can take a UTCTime past its century; the largest offset brings it back. */
    struct moment in_utc = moment;
    add_minutes(&in_utc, -moment.offset);
    int overshoot =
        kind == ASN1_UTC_TIME ? (in_utc.year > LAST_UTC_YEAR) - (in_utc.year < FIRST_UTC_YEAR) : 0;
    if (!write_moment(&moment, -overshoot * (MINUTES_A_DAY - 1), normal))
        return false;
    if (kind == ASN1_UTC_TIME) {
        normal->length -= 2;
        memmove(normal->data + start, normal->data + start + 2, normal->length - start);
    }
    if (!moment.is_local)
        buffer_text(normal, overshoot > 0 ? "-2359" : overshoot < 0 ? "+2359" : "Z");
    return true;
}

bool instant_from_milliseconds(uint64_t milliseconds, struct buffer *text)
{
    enum {
        DAYS_IN_400_YEARS = 146097
    };
    const uint8_t fraction[] = {'0' + milliseconds / 100 % 10, '0' + milliseconds / 10 % 10,
                                '0' + milliseconds % 10};
    uint64_t minutes = milliseconds / 60000, days = minutes / MINUTES_A_DAY;
    struct moment moment = {.year = 1970 + 400 * (int)(days / DAYS_IN_400_YEARS),
                            .month = 2,
                            .day = 1 + (int)(days % DAYS_IN_400_YEARS),
                            .minutes = (int)(minutes % MINUTES_A_DAY),
                            .second = (int)(milliseconds / 1000 % 60),
                            .fraction = span_at(fraction, sizeof fraction),
                            .unit_seconds = 1};
    /* A year is 337 days longer than its February. */
    for (; moment.day > 337 + days_in_month(&moment); moment.year++)
        moment.day -= 337 + days_in_month(&moment);
    for (moment.month = 1; moment.day > days_in_month(&moment); moment.month++)
        moment.day -= days_in_month(&moment);
    if (!write_moment(&moment, 0, text))
        return false;
    buffer_byte(text, 'Z');
    return true;
}

#include "match/route.h"

#include "ber/usual_field.h"
#include "match/skipping.h"

struct journey {
    const struct value *start;
    const struct asn1_type *destination;
    struct span sought;
    struct arrivals *arrivals;
};

static bool follow(const struct journey *journey, const struct move *move, const uint8_t *at,
                   struct tlv_sizes sizes);

static bool arrive(const struct journey *journey, const uint8_t *at, struct tlv_sizes sizes)
{
    struct arrivals *arrivals = journey->arrivals;
    struct tlv tlv = tlv_at(at, sizes);
    return arrivals->count < ROUTE_MOST_ARRIVALS &&
           value_from_tlv(journey->destination, &tlv, journey->start,
                          &arrivals->components[arrivals->count++]);
}

static bool is_other_alternative(const struct move *move, uint8_t identifier)
{
    return (identifier & 0xC0) == 0x80 && move->other_alternatives >> (identifier & 0x1F) & 1;
}

static bool follow_members(const struct journey *journey, const struct move *move,
                           struct span members)
{
    const struct step *unused;
    while ((members = skip_members(move->step, journey->sought, members, &unused)).length) {
        struct tlv_sizes sizes = tlv_measure(members.data, members.length);
        if (!sizes.header || (!is_other_alternative(move + 1, members.data[0]) &&
                              !follow(journey, move + 1, members.data, sizes)))
            return false;
        members = span_from(members, sizes.header + sizes.contents);
    }
    return true;
}

/* `at` and `sizes` are those of an element that has been measured. */
static bool follow(const struct journey *journey, const struct move *move, const uint8_t *at,
                   struct tlv_sizes sizes)
{
    struct span record = {NULL, 0}, oid;
    for (;; move++) {
        struct span contents = span_at(at + sizes.header, sizes.contents);
        if (move->identifier && at[0] != move->identifier)
            return false;
        switch (move->kind) {
        case MOVE_INSIDE:
            at = contents.data;
            sizes = tlv_measure(at, contents.length);
            if (!sizes.header || sizes.header + sizes.contents != contents.length)
                return false;
            break;
        case MOVE_FIELD:
            record = contents;
            sizes = seek_usual_field(move->step->type->body, move->step->number, &contents);
            at = contents.data;
            if (!sizes.header)
                return false;
            break;
        case MOVE_MEMBERS:
            return follow_members(journey, move, contents);
        case MOVE_ALTERNATIVE:
            if (!asn1_field_takes(&move->step->type->body->fields[move->step->number],
                                  tlv_short_tag(at[0])))
                return is_other_alternative(move, at[0]);
            break;
        case MOVE_SELECT:
            if (!read_leading_value(record, ASN1_OID, &oid))
                return false;
            if (!span_equal_short(oid, move->step->keys[0].contents))
                return true;
            break;
        default:
            return arrive(journey, at, sizes);
        }
    }
}

bool route_follow(const struct route *route, const struct value *value, struct span sought,
                  struct arrivals *arrivals)
{
    const struct journey journey = {value, (*route->last_step)->type, sought, arrivals};
    struct tlv_sizes sizes = tlv_measure(value->tlv.whole.data, value->tlv.whole.length);
    arrivals->count = 0;
    return sizes.header && follow(&journey, route->moves, value->tlv.whole.data, sizes);
}

#include "ber/constraint.h"

#include "base/bounds.h"
#include "base/utf8.h"
#include "ber/der.h"
#include "ber/integer.h"
#include "ber/real.h"
#include "ber/text.h"

struct trial {
    size_t depth, subtype_visits;
    bool has_failed; /* no answer could be reached; this must not pass for "false" under EXCEPT */
};

/* A value, or inside FROM one of its characters. */
struct subject {
    const struct value *value;
    int32_t character;
};

static bool holds(struct trial *trial, const struct asn1_constraint *constraint,
                  struct subject subject);

static bool give_up(struct trial *trial)
{
    trial->has_failed = true;
    return false;
}

static OWN_FRAME int compare_reals(struct trial *trial, struct span a, struct span b)
{
    struct real left, right;
    real_init(&left);
    real_init(&right);
    int order =
        real_read(a, &left) && real_read(b, &right) ? real_compare(&left, &right) : give_up(trial);
    real_free(&left);
    real_free(&right);
    return order;
}

static int compare_to_bound(struct trial *trial, struct subject subject,
                            const struct asn1_constant *bound)
{
    size_t offset = 0;
    if (!subject.value)
        return subject.character - utf8_next(bound->contents, &offset);
    if (subject.value->type->kind == ASN1_REAL)
        return compare_reals(trial, subject.value->tlv.contents, bound->contents);
    return integer_compare(subject.value->tlv.contents, bound->contents);
}

static bool is_in_range(struct trial *trial, const struct asn1_constraint *range,
                        struct subject subject)
{
    return (!range->low || compare_to_bound(trial, subject, range->low) >= range->excludes_low) &&
           (!range->high || compare_to_bound(trial, subject, range->high) <= -range->excludes_high);
}

/* Text for strings, so that their encodings do not matter; else DER without the outer tags. */
static bool comparable_form(const struct value *value, struct buffer *scratch, struct span *form)
{
    struct value canonical;
    if (asn1_is_string(value->type) || asn1_is_time_kind(value->type->kind))
        return value_text(value, scratch, form);
    if (!der_write(value, scratch, NULL) ||
        !value_open(value->type, buffer_span(scratch), NULL, &canonical))
        return false;
    *form = value->type->tag == TAG_NONE ? canonical.tlv.whole : canonical.tlv.contents;
    return true;
}

static OWN_FRAME bool is_same_value(struct trial *trial, const struct value *value,
                                    const struct asn1_constant *constant)
{
    struct buffer scratch[2];
    struct span forms[2];
    struct value wanted;
    buffer_init(&scratch[0]);
    buffer_init(&scratch[1]);
    bool is_same = value_open(constant->type, constant->ber, NULL, &wanted) &&
                           comparable_form(value, &scratch[0], &forms[0]) &&
                           comparable_form(&wanted, &scratch[1], &forms[1])
                       ? span_equal(forms[0], forms[1])
                       : give_up(trial);
    buffer_free(&scratch[0]);
    buffer_free(&scratch[1]);
    return is_same;
}

static bool is_value(struct trial *trial, const struct asn1_constant *constant,
                     struct subject subject)
{
    if (!subject.value) {
        int32_t c;
        for (size_t offset = 0; (c = utf8_next(constant->contents, &offset)) >= 0;)
            if (c == subject.character)
                return true;
        return false;
    }
    enum asn1_kind kind = subject.value->type->kind;
    if (kind == ASN1_INTEGER || kind == ASN1_ENUMERATED || kind == ASN1_OID)
        return value_is_constant(subject.value, constant);
    if (kind == ASN1_REAL)
        return compare_to_bound(trial, subject, constant) == 0;
    return is_same_value(trial, subject.value, constant);
}

static bool measure(const struct value *value, struct buffer *scratch, size_t *size)
{
    struct span bytes;
    struct bits bits;
    if (asn1_is_list(value->type))
        return tlv_count(value->tlv.contents, size);
    if (value->type->kind == ASN1_BIT_STRING) {
        if (!tlv_bits(&value->tlv, scratch, &bits))
            return false;
        *size = (value->type->number_count ? bits_without_trailing_zeros(bits) : bits).count;
        return true;
    }
    bool is_octets = value->type->kind == ASN1_OCTET_STRING;
    if (is_octets ? !tlv_octets(&value->tlv, scratch, &bytes) : !value_text(value, scratch, &bytes))
        return false;
    *size = bytes.length;
    for (size_t i = 0; !is_octets && i < bytes.length; i++)
        *size -= (bytes.data[i] & 0xC0) == 0x80;
    return true;
}

static bool size_holds(struct trial *trial, const struct asn1_constraint *constraint, size_t size,
                       struct buffer *scratch)
{
    scratch->length = 0;
    integer_from_int64((int64_t)size, scratch);
    struct value number = {
        asn1_universal_type(ASN1_INTEGER), {ASN1_INTEGER, .contents = buffer_span(scratch)}, NULL};
    return holds(trial, constraint, (struct subject){&number, 0});
}

static OWN_FRAME bool has_size(struct trial *trial, const struct asn1_constraint *constraint,
                               const struct value *value)
{
    struct buffer scratch;
    size_t size = 0;
    buffer_init(&scratch);
    bool fits = measure(value, &scratch, &size) ? size_holds(trial, constraint, size, &scratch)
                                                : give_up(trial);
    /* With named bits, trailing zeros may be added to reach a size (X.680, 22.7). */
    bool may_pad = value->type->kind == ASN1_BIT_STRING && value->type->number_count;
    while (may_pad && !fits && !trial->has_failed && size++ <= LIMIT_BIT_NUMBER)
        fits = size_holds(trial, constraint, size, &scratch);
    buffer_free(&scratch);
    return fits;
}

/* With a NULL `constraint`, tests the characters against the character set of `kind`. */
static OWN_FRAME bool has_alphabet(struct trial *trial, const struct asn1_constraint *constraint,
                                   enum asn1_kind kind, const struct value *value)
{
    struct buffer scratch;
    struct span text;
    buffer_init(&scratch);
    bool fits = value_text(value, &scratch, &text) || give_up(trial);
    size_t visits = trial->subtype_visits;
    for (size_t offset = 0; fits && offset < text.length; trial->subtype_visits = visits) {
        int32_t c = utf8_next(text, &offset);
        fits =
            constraint ? holds(trial, constraint, (struct subject){NULL, c}) : text_allows(kind, c);
    }
    buffer_free(&scratch);
    return fits;
}

static bool is_of_type(struct trial *trial, const struct asn1_type *type, struct subject subject)
{
    if (++trial->subtype_visits > LIMIT_SUBTYPE_VISITS)
        return give_up(trial);
    /* The value inside an open type is tested against its own constraints when it is read. */
    if (subject.value && subject.value->type->kind == ASN1_OPEN)
        return value_has_shape_of(subject.value, type);
    if (asn1_is_string_kind(type->kind) &&
        !(subject.value ? has_alphabet(trial, NULL, type->kind, subject.value)
                        : text_allows(type->kind, subject.character)))
        return false;
    for (const struct asn1_constraints *link = type->constraints; link; link = link->next)
        if (!holds(trial, link->constraint, subject))
            return false;
    return true;
}

static bool all_members_hold(struct trial *trial, const struct asn1_constraint *constraint,
                             const struct value *list)
{
    struct value member;
    size_t visits = trial->subtype_visits;
    for (struct span rest = list->tlv.contents; rest.length; trial->subtype_visits = visits) {
        if (!value_next_member(list, &rest, &member))
            return give_up(trial);
        if (!holds(trial, constraint, (struct subject){&member, 0}))
            return false;
    }
    return true;
}

static bool field_holds(struct trial *trial, const struct asn1_constraint *constraint,
                        const struct value *record)
{
    struct value field;
    enum found found = value_field(record, constraint->field, &field);
    if (found == MALFORMED)
        return give_up(trial);
    if (constraint->presence == (found == FOUND ? PRESENCE_FORBIDDEN : PRESENCE_REQUIRED))
        return false;
    return !constraint->operands ||
           value_field_or_default(record, constraint->field, &field) != FOUND ||
           holds(trial, constraint->operands, (struct subject){&field, 0});
}

static bool holds_by_kind(struct trial *trial, const struct asn1_constraint *constraint,
                          struct subject subject)
{
    const struct asn1_constraint *operand = constraint->operands;
    switch (constraint->kind) {
    case CONSTRAINT_UNION:
    case CONSTRAINT_INTERSECTION:
        while (operand &&
               holds(trial, operand, subject) == (constraint->kind == CONSTRAINT_INTERSECTION))
            operand = operand->next;
        return (operand != NULL) == (constraint->kind == CONSTRAINT_UNION);
    case CONSTRAINT_NOT:
        return !holds(trial, operand, subject);
    case CONSTRAINT_VALUE:
        return is_value(trial, constraint->low, subject);
    case CONSTRAINT_RANGE:
        return is_in_range(trial, constraint, subject);
    case CONSTRAINT_SIZE:
        return !subject.value || has_size(trial, operand, subject.value);
    case CONSTRAINT_ALPHABET:
        return subject.value ? has_alphabet(trial, operand, ASN1_UTF8_STRING, subject.value)
                             : holds(trial, operand, subject);
    case CONSTRAINT_TYPE:
        return is_of_type(trial, constraint->type, subject);
    case CONSTRAINT_MEMBERS:
        return subject.value && all_members_hold(trial, operand, subject.value);
    case CONSTRAINT_FIELD:
        return subject.value && field_holds(trial, constraint, subject.value);
    default:
        return true;
    }
}

static bool holds(struct trial *trial, const struct asn1_constraint *constraint,
                  struct subject subject)
{
    if (trial->has_failed || trial->depth == LIMIT_NESTING)
        return give_up(trial);
    trial->depth++;
    bool result = holds_by_kind(trial, constraint, subject);
    trial->depth--;
    return result;
}

/* If any component of a [[ group ]] is present, all its mandatory ones must be. */
static bool check_groups(const struct value *record, size_t position, struct error *error)
{
    const struct asn1_body *body = record->type->body;
    struct field_walk walk = value_walk_fields(record);
    const char *missing = NULL;
    bool has_any = false;
    for (size_t i = 0; i < body->field_count; i++) {
        struct value field;
        if (i && body->fields[i].addition != body->fields[i - 1].addition) {
            missing = NULL;
            has_any = false;
        }
        if (field_walk_next(&walk, &field) == FOUND)
            has_any = true;
        else if (!body->fields[i].is_optional)
            missing = body->fields[i].name;
        if (has_any && missing)
            return fail(error, position, "expected %s along with the rest of its group", missing);
    }
    return true;
}

static OWN_FRAME bool check_contained(const struct value *string, size_t depth, size_t position,
                                      struct error *error)
{
    const struct asn1_type *type = string->type->body->member;
    /* If nothing says what the contents are, they need not be BER at all. Nor need a variant's,
     * whose type only lets filters look inside. */
    if (type->kind == ASN1_OPEN)
        type = value_decided_type(&(struct value){type, .parent = string});
    if (!type || string->type->body->variant != VARIANT_NONE)
        return true;
    struct buffer scratch;
    struct value contained;
    buffer_init(&scratch);
    depth += string->tlv.is_constructed ? LIMIT_NESTING / LIMIT_SEGMENTED_NESTING : 0;
    bool is_valid = value_contained(string, &scratch, &contained)
                        ? ber_check_nested(&contained, depth, error)
                        : fail(error, 0, "expected the BER of %s", asn1_type_name(type));
    buffer_free(&scratch);
    if (!is_valid && error) {
        error->position = position;
        error_within(error, "content");
    }
    return is_valid;
}

bool constraints_check(const struct value *value, size_t depth, size_t position,
                       struct error *error)
{
    const struct asn1_type *type = value->type;
    for (const struct asn1_constraints *link = type->constraints; link; link = link->next) {
        struct trial trial = {0};
        bool is_met = holds(&trial, link->constraint, (struct subject){value, 0});
        if (trial.subtype_visits > LIMIT_SUBTYPE_VISITS)
            return fail(error, position,
                        "the constraint %s could not be tested within %d uses of other types",
                        quote(link->text).text, LIMIT_SUBTYPE_VISITS);
        if (trial.has_failed)
            return fail(error, position, "the constraint %s could not be tested",
                        quote(link->text).text);
        if (!is_met)
            return fail(error, position, "expected a value within the constraint %s",
                        quote(link->text).text);
    }
    if (!type->body)
        return true;
    if (type->kind == ASN1_OCTET_STRING || type->kind == ASN1_BIT_STRING)
        return check_contained(value, depth, position, error);
    return !asn1_is_record(type) || !type->body->has_additions ||
           check_groups(value, position, error);
}

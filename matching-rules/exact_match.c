#include "matching-rules/exact_match.h"

#include "slapd/berval.h"
#include "slapd/exact_rules.h"
#include "slapd/whole_assertion.h"
#include "syntaxes/armor.h"
#include "syntaxes/byte_equality.h"
#include "syntaxes/refusal.h"

static int note_refusal(bool is_assertion, const Syntax *syntax, const struct berval *input,
                        const struct error *error)
{
    struct error reason = *error;
    armor_explain(span_of_berval(input), &reason);
    return refusal_note(is_assertion ? REFUSED_FILTER : REFUSED_VALUE, syntax, input, &reason);
}

bool exact_match_start(void)
{
    return exact_rules_start(note_refusal) && byte_equality_start() && whole_assertions_start();
}

/* The module's entry point. */
#include "slapd/slapd.h"

#include "matching-rules/derived_rules.h"
#include "matching-rules/exact_match.h"
#include "matching-rules/registry.h"
#include "overlay/filter_places.h"
#include "overlay/overlay.h"
#include "slapd/bulk_load.h"
#include "slapd/main_file.h"
#include "slapd/name_context.h"
#include "slapd/version_check.h"
#include "syntaxes/server_schema.h"
#include "syntaxes/standard.h"
#include "syntaxes/user_syntax.h"
#include "syntaxes/validation.h"

static bool load_catalog(void)
{
    struct error error;
    if (catalog_init(&slapd_schema, &error))
        return true;
    Debug(LDAP_DEBUG_ANY, "gser: the built-in types: %s\n", error_describe(&error).text);
    return false;
}

static bool needs_module(const Syntax *syntax, const AttributeType *type)
{
    if (syntax && syntax->ssyn_validate == validate_bound_value)
        return true;
    return type && (type->sat_syntax->ssyn_validate == validate_bound_value ||
                    rule_behind(type->sat_equality) || rule_behind(type->sat_ordering) ||
                    rule_behind(type->sat_substr) || is_derived_rule(type->sat_equality) ||
                    is_derived_rule(type->sat_substr));
}

/* Called by slapd for "moduleload gser.la". */
__attribute__((visibility("default"))) int init_module(int argc, char *argv[])
{
    static bool was_tried, is_loaded;
    (void)argc;
    (void)argv;
    /* The module stays in memory and in slapd's tables, so a second path to it changes nothing. */
    if (!was_tried)
        is_loaded = slapd_version_matches_headers() && load_catalog() &&
                    standard_syntaxes_register() && user_syntaxes_start(rules_admit_syntaxes) &&
                    main_file_start(needs_module) && rules_register() && derived_rules_register() &&
                    exact_match_start() && name_context_start() && filter_places_start() &&
                    bulk_load_start(validate_entry) && gser_overlay_register();
    was_tried = true;
    return is_loaded ? 0 : -1;
}

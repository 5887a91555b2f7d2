/* mdb is given one filter to pick candidates by, and tests each with the client's own. So keys
 * pass through no access control, and can change no answer except by missing an entry. */
#include "overlay/search.h"

#include "matching-rules/registry.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/evaluator.h"
#include "overlay/alias/matched.h"
#include "overlay/alias/mistake.h"
#include "overlay/alias/sorting.h"
#include "overlay/index/builder.h"
#include "overlay/index/key_attribute.h"
#include "overlay/plan/candidates.h"
#include "overlay/plan/outcome.h"
#include "overlay/plan/sieve.h"
#include "overlay/stray_test.h"
#include "slapd/backend_call.h"
#include "slapd/deadline.h"
#include "slapd/filter.h"
#include "slapd/scan_lead.h"
#include "syntaxes/refusal.h"

enum {
    DEEPEST_STAND_IN = 32,
    /* A small scope, a page or a size limit ends many a search before a sieve would pay. */
    TESTS_BEFORE_SIEVE = 4096
};

struct search {
    struct backend_call call;
    Operation *op;
    struct database *database; /* only until the first entry is sent */
    struct planner planner;
    struct plan *plan;
    bool is_counted;
    size_t tests_before_sieve; /* 0 if none is to be made */
    struct sieve sieve;
    struct scan_lead lead;
    struct evaluator evaluator;
    unsigned stray_tests; /* as counted before it began */
    struct probe probe;
    /* mdb asks for this term's keys once it has its snapshot. */
    struct key_callback at_snapshot;
    Filter snapshot_term;
    Filter stand_in[DEEPEST_STAND_IN];
    char diagnostic[sizeof(struct error_text) + 40];
};

static Filter *choose_terms(struct search *search)
{
    struct snapshot snapshot;
    struct candidates candidates = {0};
    snapshot_open(&snapshot, search->op, search->database);
    if (search->plan)
        candidates = candidates_choose(search->plan, &snapshot, &search->planner.arena);
    if (search->is_counted)
        outcome_report(search->database, &search->planner, search->plan, &snapshot);
    search->is_counted = false;
    if (candidates.wants_sieve) {
        search->tests_before_sieve = TESTS_BEFORE_SIEVE;
        search->call.keeps_search_filter = true;
    }
    snapshot_close(&snapshot);
    return candidates.filter;
}

static void choose_candidates(struct key_callback *callback)
{
    struct search *search = CONTAINER_OF(callback, struct search, at_snapshot);
    search->snapshot_term.f_next = choose_terms(search);
    if (!atomic_load(&search->database->trusted_since))
        builder_wake();
}

/* mdb sizes its stack by the filter's depth, before the real terms take the stand-in's place. */
static Filter *snapshot_terms(struct search *search)
{
    size_t depth = candidates_depth(search->plan);
    Filter *levels = search->stand_in;
    if (depth >= DEEPEST_STAND_IN)
        return NULL;
    levels[depth] = (Filter){.f_choice = SLAPD_FILTER_COMPUTED, .f_result = LDAP_COMPARE_TRUE};
    while (depth--)
        levels[depth] = (Filter){.f_choice = LDAP_FILTER_AND, .f_and = &levels[depth + 1]};
    key_callback_init(&search->at_snapshot, choose_candidates);
    search->snapshot_term = (Filter){
        .f_choice = LDAP_FILTER_EQUALITY, .f_ava = &search->at_snapshot.term, .f_next = levels};
    return &search->snapshot_term;
}

static Filter *first_terms(struct search *search)
{
    static Filter everything = {.f_choice = SLAPD_FILTER_COMPUTED, .f_result = LDAP_COMPARE_TRUE};
    MDB_dbi dbi;
    Filter *terms = NULL;
    if (search->plan && search->database->indexes && store_exists(search->database, &dbi))
        terms = snapshot_terms(search);
    if (!terms)
        terms = choose_terms(search);
    return terms ? terms : &everything;
}

static OWN_FRAME void make_sieve(struct search *search, Operation *op)
{
    struct database *database = active_database_of(op->o_bd);
    struct snapshot snapshot;
    if (!database)
        return;
    snapshot_open(&snapshot, op, database);
    search->sieve = sieve_make(search->plan, &snapshot);
    snapshot_close(&snapshot);
}

static int test_entry(struct probe *probe, Operation *op, Entry *entry)
{
    struct search *search = CONTAINER_OF(probe, struct search, probe);
    if (search->tests_before_sieve && --search->tests_before_sieve == 0)
        make_sieve(search, op);
    if (!sieve_passes(&search->sieve, entry->e_id))
        return LDAP_COMPARE_FALSE;
    scan_lead_step(&search->lead, op, entry->e_id);
    if (search->call.keeps_search_filter)
        return evaluator_test(&search->evaluator, op, entry);
    /* mdb reads the filter anew for each entry, so from here on it needs no probe. */
    op->ors_filter = search->call.client_filter;
    return test_filter(op, entry, search->call.client_filter);
}

static void before_entry(struct backend_call *call, Operation *op, SlapReply *rs)
{
    (void)call;
    sorting_add_keys(op, rs);
}

static void before_result(struct backend_call *call, Operation *op, SlapReply *rs)
{
    struct search *search = CONTAINER_OF(call, struct search, call);
    deadline_correct_result(op, rs);
    if (rs->sr_err == LDAP_SUCCESS && search->evaluator.lacks_memory) {
        rs->sr_err = LDAP_OTHER;
        rs->sr_text = "out of memory for the filter";
    } else if (rs->sr_err == LDAP_SUCCESS && stray_test_count() != search->stray_tests) {
        rs->sr_err = LDAP_UNWILLING_TO_PERFORM;
        rs->sr_text = stray_test_reason;
    }
    if (rs->sr_err == LDAP_SUCCESS && !rs->sr_text && search->diagnostic[0])
        rs->sr_text = search->diagnostic;
}

struct survey {
    bool has_our_rule, has_undefined;
};

static void survey_filter(const Filter *filter, struct survey *survey)
{
    if (has_operands(filter))
        for (const Filter *operand = filter->f_list; operand; operand = operand->f_next)
            survey_filter(operand, survey);
    else if (filter->f_choice == LDAP_FILTER_EXT)
        survey->has_our_rule |= rule_behind(filter->f_mr_rule) != NULL;
    else
        survey->has_undefined |= is_undefined_term(filter);
}

/* The estimate in a paged result would tell how many entries have a key, whatever the ACLs say. */
static int run_hiding_estimate(struct search *search, Operation *op, SlapReply *rs)
{
    struct slap_limits_set *client_limits = op->ors_limit, limits;
    if (client_limits) {
        limits = *client_limits;
        limits.lms_s_pr_hide = 1;
        op->ors_limit = &limits;
    }
    int result = backend_call(&search->call, mdb.backend.bi_op_search, op, rs);
    op->ors_limit = client_limits;
    return result;
}

static OWN_FRAME int run_search(Operation *op, SlapReply *rs, struct database *database,
                                bool is_planned, const char *refusal)
{
    struct search search = {.call = {.test = evaluate_in_database,
                                     .before_result = before_result,
                                     .client_filter = op->ors_filter},
                            .op = op,
                            .database = database,
                            .planner = {database, {.limit = MOST_PLAN_BYTES}, .mistake = refusal},
                            .evaluator = {op->ors_filter, database->be, ACL_SEARCH,
                                          .has_deadline = deadline_applies_to(op)},
                            .stray_tests = stray_test_count(),
                            .is_counted = op->ors_scope != LDAP_SCOPE_BASE};
    if (database->aliases && is_sorted_search(op))
        search.call.before_entry = before_entry;
    if (is_planned) {
        search.plan = plan_filter(&search.planner, op->ors_filter);
        if (search.planner.mistake)
            (void)snprintf(search.diagnostic, sizeof search.diagnostic,
                           "a filter item is Undefined: %s", search.planner.mistake);
        probe_init(&search.probe, test_entry, first_terms(&search));
        search.call.search_filter = &search.probe.filter;
        search.call.keeps_search_filter = !evaluator_is_idle(&search.evaluator, op);
    }
    int result = run_hiding_estimate(&search, op, rs);
    if (rs->sr_text == search.diagnostic)
        rs->sr_text = NULL;
    arena_free(&search.planner.arena);
    sieve_free(&search.sieve);
    evaluator_free(&search.evaluator);
    return result;
}

int search_with_components(Operation *op, SlapReply *rs)
{
    struct database *database = active_database_of(op->o_bd);
    struct survey survey = {false, false};
    if (!database)
        return mdb.backend.bi_op_search(op, rs);
    if (stray_test_looms(op, database)) {
        send_ldap_error(op, rs, LDAP_UNWILLING_TO_PERFORM, stray_test_reason);
        return rs->sr_err;
    }
    matched_alias_prepare(op, database);
    survey_filter(op->ors_filter, &survey);
    struct error mistake;
    const char *refusal = survey.has_undefined ? refusal_for(REFUSED_FILTER, op) : NULL;
    if (survey.has_undefined && alias_term_mistake(database, op->ors_filter, &mistake))
        refusal = mistake.message;
    bool is_planned =
        survey.has_our_rule || refusal || filter_uses_any_alias(database, op->ors_filter);
    if (!is_planned && !get_assert(op) && !(database->aliases && is_sorted_search(op)))
        return mdb.backend.bi_op_search(op, rs);
    return run_search(op, rs, database, is_planned, refusal);
}

#include "match/key_set.h"

#include <stdlib.h>

#include "match/compiler.h"
#include "match/signature.h"

/* Fewer items are tested faster one by one, since that makes no key. */
enum {
    FEWEST_IN_A_SET = 8
};

struct member {
    const struct node *node;
    const struct item *item;
    const struct assertion *assertion;
};

/* Sorted by key. */
struct key_set {
    const struct member *members;
    size_t count;
};

/* Is the node TRUE for exactly the components that have its key? */
static bool read_member(const struct node *node, struct member *member)
{
    const struct step *last = signature_last_step(node->steps), *open = node->steps;
    if (!last || last->kind != STEP_TEST)
        return false;
    while (open && open->kind != STEP_ANY_TYPE)
        open = open->next;
    const struct rule *rule = last->assertion->rule;
    *member = (struct member){node, last->remainder.item, last->assertion};
    /* Past an open type, a value in the component's own type is read anew for each type. */
    return rule->test == TEST_EQUAL && !last->assertion->has_unknown_type &&
           (!open || rule->assertion_type);
}

static int order_by_question(const struct item *a, const struct item *b)
{
    if (a->rule != b->rule)
        return strcmp(a->rule->oid, b->rule->oid);
    return a->use_defaults != b->use_defaults ? a->use_defaults - b->use_defaults
                                              : span_compare(a->reference, b->reference);
}

static int order_members(const void *a, const void *b)
{
    const struct member *left = a, *right = b;
    int order = order_by_question(left->item, right->item);
    return order ? order : span_compare(left->assertion->key, right->assertion->key);
}

/* One item that stands for these members; NULL past a limit. */
static struct node *make_set_item(struct program *program, const struct asn1_type *type,
                                  size_t depth, struct key_set members)
{
    struct key_set *set = program_allocate(program, sizeof *set, NULL);
    struct item *item = program_allocate(program, sizeof *item, NULL);
    struct node *node = program_allocate(program, sizeof *node, NULL);
    if (!set || !item || !node)
        return NULL;
    *set = members;
    *item = *set->members->item;
    item->set = set;
    node->steps = compile_steps(program, type, (struct remainder){item, 0, depth}, NULL);
    return node->steps ? node : NULL;
}

bool key_sets_merge(struct program *program, const struct asn1_type *type, size_t depth,
                    struct node *node)
{
    size_t total = 0, count = 0, kept = 0;
    struct member member;
    for (const struct node *operand = node->operands; operand; operand = operand->next, total++)
        count += read_member(operand, &member);
    if (count < FEWEST_IN_A_SET)
        return true;
    struct member *members = program_allocate(program, count * sizeof *members, NULL);
    const struct node **merged =
        program_allocate(program, (total + 1) * sizeof(struct node *), NULL);
    if (!members || !merged)
        return false;
    count = 0;
    for (const struct node *operand = node->operands; operand; operand = operand->next)
        if (read_member(operand, &member))
            members[count++] = member;
        else
            merged[kept++] = operand;
    qsort(members, count, sizeof *members, order_members);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && order_by_question(members[first].item, members[end].item) == 0)
            end++;
        if (end - first >= FEWEST_IN_A_SET) {
            merged[kept] =
                make_set_item(program, type, depth, (struct key_set){members + first, end - first});
            if (!merged[kept++])
                return false;
            continue;
        }
        for (size_t i = first; i < end; i++)
            merged[kept++] = members[i].node;
    }
    node->merged = merged;
    return true;
}

static int order_key(const void *key, const void *member)
{
    return span_compare(*(const struct span *)key, ((const struct member *)member)->assertion->key);
}

/* A name that is malformed in a later RDN has no key, yet may plainly differ in an earlier one. */
static enum truth test_without_key(const struct key_set *set, const struct value *component)
{
    for (size_t i = 0; i < set->count; i++)
        if (assertion_test(set->members[i].assertion, component) != TRUTH_FALSE)
            return TRUTH_UNDEFINED;
    return TRUTH_FALSE;
}

enum truth key_set_test(const struct key_set *set, const struct value *component)
{
    struct buffer key;
    buffer_init(&key);
    bool has_key = rule_key(set->members->assertion->rule, component, &key);
    struct span wanted = buffer_span(&key);
    enum truth truth = has_key ? truth_of(bsearch(&wanted, set->members, set->count,
                                                  sizeof *set->members, order_key) != NULL)
                               : test_without_key(set, component);
    buffer_free(&key);
    return truth;
}

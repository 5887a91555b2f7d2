/* A name fits a path if its words occur along it in order and the last word ends it. A path that
 * the name spells out wins. After that, the cheapest does: selects cost, since a name most likely
 * means a plain component, and one the name does not mention costs more. */
#include "tools/condition/short_name.h"

#include "gser/reader.h"
#include "tools/input/types.h"
#include "tools/output/component.h"
#include "tools/output/output.h"

enum {
    COST_OF_NAMED_SELECT = 1,
    COST_OF_MISPLACED_SELECT = 1, /* on top of the others */
    COST_OF_USUAL_SELECT = 2,
    COST_OF_PASSED_SELECT = 4,
    COST_OF_UNKNOWN_SELECT = 8,
    HIGHEST_COST = 12,
    MOST_CHOICES = 12,
    MOST_VISITS = 1 << 20,
};

struct search {
    const struct scope *scope;
    struct span words[LONGEST_PATH];
    size_t word_count;
    bool may_pass_names;
    size_t visits;
    struct path path;
    const struct asn1_body *bodies[LONGEST_PATH + 1]; /* of the type before each step */
    struct path choices[MOST_CHOICES];
    size_t choice_count;
};

/* How far the search has come along the present path. */
struct progress {
    size_t word;      /* the next to find */
    size_t last_find; /* the length of the path when the one before was found */
    int funds;
};

static void search_type(struct search *search, struct progress progress);

bool path_extend(struct path *path, enum path_step_kind kind, const char *id,
                 const struct asn1_type *type)
{
    if (path->count == LONGEST_PATH)
        return false;
    path->steps[path->count++] = (struct path_step){kind, id};
    path->type = type;
    return true;
}

/* Is this a SEQUENCE that is known by its first component, as an algorithm is by its OID? */
static bool is_identified(const struct asn1_type *type)
{
    if (type->kind != ASN1_SEQUENCE || type->body->field_count == 0)
        return false;
    const struct asn1_type *first = type->body->fields[0].type;
    return first->kind == ASN1_OID || asn1_is_name(first);
}

void path_descend(struct path *path, bool has_braces)
{
    bool is_extended = true;
    while (is_extended && asn1_variant(path->type) == VARIANT_NONE) {
        const struct asn1_body *body = path->type->body;
        if (asn1_is_list(path->type) && (!has_braces || asn1_is_string(body->member)))
            is_extended = path_extend(path, PATH_ANY_MEMBER, "*", body->member);
        else if (is_identified(path->type) && !has_braces)
            is_extended = path_extend(path, PATH_FIELD, body->fields[0].name, body->fields[0].type);
        else
            break;
    }
}

bool path_repeats(const struct path *path)
{
    for (size_t i = 0; i < path->count; i++)
        if (path->steps[i].kind == PATH_ANY_MEMBER)
            return true;
    return false;
}

bool path_ends_in(const struct path *path, const char *id)
{
    return path->count && strcmp(path->steps[path->count - 1].id, id) == 0;
}

void path_write(const struct path *path, size_t from, size_t to, struct buffer *text)
{
    for (size_t i = from; i < to; i++) {
        buffer_text(text, i > from ? "." : "");
        buffer_text(text, path->steps[i].id);
    }
}

/* Searches on beyond one more step, which `is_named` by the next word or else passed over. */
static void follow(struct search *search, struct progress progress, bool is_named,
                   struct path_step step, const struct asn1_type *type)
{
    const struct asn1_type *outer = search->path.type;
    if (progress.funds < 0 || !path_extend(&search->path, step.kind, step.id, type))
        return;
    if (is_named)
        progress = (struct progress){progress.word + 1, search->path.count, progress.funds};
    search_type(search, progress);
    search->path.count--;
    search->path.type = outer;
}

/* Follows the components of a SEQUENCE, SET or CHOICE. */
static void search_fields(struct search *search, struct progress progress)
{
    const struct asn1_body *body = search->path.type->body;
    enum path_step_kind kind = body->kind == ASN1_CHOICE ? PATH_ALTERNATIVE : PATH_FIELD;
    struct span word = search->words[progress.word];
    size_t exact;
    bool has_exact = asn1_find_field(body, word, &exact);
    for (size_t i = 0; i < body->field_count; i++) {
        const struct asn1_field *field = &body->fields[i];
        bool is_named = has_exact ? i == exact : span_is_ignoring_case(word, field->name);
        if (is_named || search->may_pass_names)
            follow(search, progress, is_named, (struct path_step){kind, field->name}, field->type);
    }
}

/* Follows the members of a list: those that the next word numbers, or else all. */
static void search_members(struct search *search, struct progress progress)
{
    const struct asn1_type *member = search->path.type->body->member;
    struct span word = search->words[progress.word];
    if (!is_integer_number(word)) {
        follow(search, progress, span_is(word, "*"), (struct path_step){PATH_ANY_MEMBER, "*"},
               member);
        return;
    }
    const char *id = must_have(arena_copy(search->scope->arena, word));
    follow(search, progress, true, (struct path_step){PATH_ONE_MEMBER, id},
           span_is(word, "0") ? asn1_universal_type(ASN1_INTEGER) : member);
}

/* The select for the values of a table's selectors. */
static struct path_step select_for(const struct search *search, const struct value *selectors)
{
    struct buffer text;
    buffer_init(&text);
    for (size_t i = 0; i < search->path.type->table->selector_count; i++) {
        buffer_byte(&text, i ? ',' : '(');
        write_selector(&selectors[i], &text);
    }
    buffer_byte(&text, ')');
    struct span id = keep(search->scope->arena, &text);
    buffer_free(&text);
    return (struct path_step){PATH_SELECT, (const char *)id.data};
}

/* What it costs to take a select, given the types of certificates and CRLs as they are used. */
static int cost_of(const struct path *path, const char *select, bool is_named)
{
    /* The extensions whose components people name without naming the extension. */
    static const char usual[] = "(subjectAltName)(basicConstraints)(certificatePolicies)";
    /* ASN.1 lets any extension stand in a CRL or in its entries; RFC 5280, 5.3, does not. */
    static const char of_entries[] =
        "(cRLReasons)(invalidityDate)(certificateIssuer)(holdInstructionCode)";
    int cost = is_named                ? COST_OF_NAMED_SELECT
               : strstr(usual, select) ? COST_OF_USUAL_SELECT
                                       : COST_OF_PASSED_SELECT;
    /* A request's extensions are to it what a certificate's are. */
    if (strcmp(select, "(extensionRequest)") == 0)
        return 0;
    const char *wrong_list = strstr(of_entries, select) ? "crlExtensions" : "crlEntryExtensions";
    /* The list, then *, extnValue and content. */
    if (path->count >= 4 && strcmp(path->steps[path->count - 4].id, wrong_list) == 0)
        cost += COST_OF_MISPLACED_SELECT;
    /* A SID has an extension of its own, and then come *, otherName and value. */
    if (strcmp(select, "(ntdsObjectSid)") == 0 && path->count >= 4 &&
        strcmp(path->steps[path->count - 4].id, "(ntdsCASecurityExt)") != 0)
        cost += COST_OF_PASSED_SELECT;
    return cost;
}

/* Reads a word, in parentheses or not, as the values of a table's selectors. */
static bool read_selectors(const struct search *search, struct span word, struct value *selectors)
{
    const struct asn1_table *table = search->path.type->table;
    struct gser_options options = {.ignores_constraints = true, .library = search->scope->library};
    struct scanner scanner = {.text = word};
    bool is_enclosed = scan_take(&scanner, '('), is_read = is_enclosed || is_letter(word.data[0]);
    for (size_t i = 0; is_read && i < table->selector_count; i++) {
        const struct asn1_type *type = table->selectors[i].type;
        struct buffer ber;
        buffer_init(&ber);
        is_read = (i == 0 || scan_take(&scanner, ',')) && scan_space(&scanner, SPACE_ALLOWED) &&
                  gser_read_next(&scanner, type, &options, &ber) &&
                  value_open(type, keep(search->scope->arena, &ber), NULL, &selectors[i]);
        buffer_free(&ber);
    }
    return is_read && (!is_enclosed || scan_take(&scanner, ')')) && scan_end(&scanner);
}

/* Follows the select that the next word names; false if it names no known type here. */
static bool search_named_select(struct search *search, struct progress progress)
{
    static const struct asn1_type unknown = {.kind = ASN1_OPEN};
    struct span word = search->words[progress.word];
    struct value selectors[ASN1_MOST_SELECTORS];
    if (!read_selectors(search, word, selectors))
        return false;
    const struct asn1_type *type = table_find_type(search->path.type->table, selectors);
    struct path_step step = select_for(search, selectors);
    progress.funds -= type ? cost_of(&search->path, step.id, true) : COST_OF_UNKNOWN_SELECT;
    if (type || word.data[0] == '(')
        follow(search, progress, true, step, type ? type : &unknown);
    return type != NULL;
}

/* Follows the types that an open type may have. */
static void search_selects(struct search *search, struct progress progress)
{
    const struct asn1_table *table = search->path.type->table;
    if (!table || table->selector_count == 0 || search_named_select(search, progress) ||
        !search->may_pass_names || progress.funds < COST_OF_USUAL_SELECT)
        return;
    for (size_t row = 0; row < table->row_count; row++) {
        struct value selectors[ASN1_MOST_SELECTORS];
        bool is_open = true;
        for (size_t i = 0; i < table->selector_count; i++) {
            const struct asn1_constant *key = table->rows[row].keys[i];
            is_open &= value_open(key->type, key->ber, NULL, &selectors[i]);
        }
        if (!is_open || !table->rows[row].type)
            continue;
        struct path_step step = select_for(search, selectors);
        struct progress beyond = progress;
        beyond.funds -= cost_of(&search->path, step.id, false);
        follow(search, beyond, false, step, table->rows[row].type);
    }
}

/* Notes the present path if it has used all the words, and otherwise looks further in. */
static void search_type(struct search *search, struct progress progress)
{
    const struct asn1_type *type = search->path.type;
    if (progress.word == search->word_count) {
        if (search->choice_count < MOST_CHOICES)
            search->choices[search->choice_count] = search->path;
        search->choice_count++;
        return;
    }
    if (++search->visits > MOST_VISITS)
        return;
    /* Going round a recursive type without finding a word leads nowhere new. */
    for (size_t i = progress.last_find; type->body && i < search->path.count; i++)
        if (search->bodies[i] == type->body)
            return;
    search->bodies[search->path.count] = type->body;
    if (type->kind == ASN1_OPEN)
        search_selects(search, progress);
    else if (!type->body)
        return;
    else if (asn1_is_list(type))
        search_members(search, progress);
    else if (asn1_is_record(type) || type->kind == ASN1_CHOICE)
        search_fields(search, progress);
    else if (type->body->member)
        follow(search, progress, span_is(search->words[progress.word], "content"),
               (struct path_step){PATH_CONTENT, "content"}, type->body->member);
}

/* Splits a name at the dots outside parentheses; false if a word is empty or there are too many. */
static bool split_words(struct span name, struct search *search)
{
    bool is_enclosed = false;
    for (size_t start = 0, at = 0; at <= name.length; at++) {
        int c = span_byte(name, at);
        is_enclosed = c == '(' || (is_enclosed && c != ')');
        if (c >= 0 && (c != '.' || is_enclosed))
            continue;
        if (at == start || search->word_count == LONGEST_PATH)
            return false;
        search->words[search->word_count++] = span_slice(name, start, at);
        start = at + 1;
    }
    return true;
}

/* Collects the best paths for the words from `first` on. */
static void find_choices(struct search *search, size_t first)
{
    search->may_pass_names = false;
    search_type(search, (struct progress){first, 0, LONGEST_PATH * COST_OF_UNKNOWN_SELECT});
    search->may_pass_names = true;
    for (int funds = 0; search->choice_count == 0 && funds <= HIGHEST_COST; funds++)
        search_type(search, (struct progress){first, 0, funds});
}

/* Lists what an ambiguous name could mean. */
static void report_choices(const struct search *search, struct span name)
{
    struct buffer text;
    buffer_init(&text);
    print_message("%s is ambiguous; put a word from the one you mean, and a dot, before it:",
                  quote(name).text);
    for (size_t i = 0; i < search->choice_count && i < MOST_CHOICES; i++, text.length = 0) {
        path_write(&search->choices[i], 0, search->choices[i].count, &text);
        fputs("  ", stderr);
        print_escaped(stderr, contents_of(&text));
        fputc('\n', stderr);
    }
    if (search->choice_count > MOST_CHOICES)
        fprintf(stderr, "  and %zu more\n", search->choice_count - MOST_CHOICES);
    buffer_free(&text);
}

/* Collects the best paths for a name; false if it is not made of words. */
static bool search_name(struct search *search, struct span name)
{
    if (name.length && !span_is(name, ".") && !split_words(name, search))
        return false;
    find_choices(search, 0);
    if (search->choice_count == 0 &&
        is_same_attribute(search->words[0], search->scope->attribute)) {
        search->visits = 0;
        find_choices(search, 1);
    }
    return true;
}

bool short_name_exists(const struct scope *scope, struct span name)
{
    struct search search = {.scope = scope, .path.type = scope->type};
    return search_name(&search, name) && search.choice_count;
}

bool short_name_resolve(const struct scope *scope, struct span name, struct path *path)
{
    struct search search = {.scope = scope, .path.type = scope->type};
    if (!search_name(&search, name))
        return complain("%s is not a name: expected words with dots between", quote(name).text);
    if (search.visits > MOST_VISITS)
        return complain("%s is too large to search for %s; give the whole reference",
                        asn1_type_name(scope->type), quote(name).text);
    if (search.choice_count == 0)
        return complain("%s has no component %s; gser paths lists those of a value",
                        asn1_type_name(scope->type), quote(name).text);
    if (search.choice_count > 1)
        report_choices(&search, name);
    *path = search.choices[0];
    return search.choice_count == 1;
}

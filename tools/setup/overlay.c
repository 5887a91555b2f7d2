/* The steps that concern one database's overlay. */
#include <stdlib.h>
#include <unistd.h>

#include "tools/output/output.h"
#include "tools/output/progress.h"
#include "tools/setup/native_index.h"
#include "tools/setup/shipped.h"
#include "tools/setup/steps.h"

#define SAME_VALUE_ATTRIBUTE "userCertificate"

enum {
    POLL_MICROSECONDS = 200 * 1000
};

/* `*overlay` is NULL if there is none. */
static bool find_overlay(struct setup *setup, struct kept_entry **overlay)
{
    struct lookup lookup = {setup->database->dn, LDAP_SCOPE_ONELEVEL, "(objectClass=olcGserConfig)",
                            .attributes = "*,olmGserIndex"};
    int code = lookup_run(setup->connection, lookup, overlay);
    return code == LDAP_SUCCESS ||
           connection_fail_with(setup->connection, code, "cannot read the database's overlays");
}

static struct span take_word(const char **rest)
{
    const char *word = *rest + strspn(*rest, " \t\"");
    *rest = word + strcspn(word, " \t\"");
    return span_at(word, (size_t)(*rest - word));
}

/* Do two lines agree in their first `count` words, whatever the spacing and letter case? */
static bool words_agree(const char *a, const char *b, size_t count)
{
    for (; count && (*a || *b); count--) {
        struct span left = take_word(&a), right = take_word(&b);
        if (left.length != right.length ||
            strncasecmp((const char *)left.data, (const char *)right.data, left.length) != 0)
            return false;
    }
    return true;
}

static bool has_line(struct texts lines, const char *line, size_t word_count)
{
    for (size_t i = 0; i < lines.count; i++)
        if (words_agree(lines.items[i], line, word_count))
            return true;
    return false;
}

/* Has the administrator given this line's alias a source that we do not ship? */
static bool is_customized(struct texts present, struct texts shipped, const char *line)
{
    for (size_t i = 0; i < present.count; i++)
        if (words_agree(present.items[i], line, 1) &&
            !has_line(shipped, present.items[i], SIZE_MAX))
            return true;
    return false;
}

/* Another source would change the answers of an alias in use, and making an alias of someone's own
 * attribute would hide its values. Returns how many aliases are added to. */
static size_t add_aliases(struct setup *setup, const struct kept_entry *overlay, struct texts taken,
                          struct change *change)
{
    struct texts present = kept_values(setup->connection, overlay, "olcGserAlias");
    struct texts shipped = shipped_values(setup->connection, "olcGserAlias");
    struct texts added = {0};
    size_t count = 0;
    for (size_t i = 0; i < shipped.count; i++) {
        const char *line = shipped.items[i];
        if (has_line(present, line, SIZE_MAX))
            continue;
        if (!has_line(taken, line, 1) && !is_customized(present, shipped, line)) {
            change_add_value(setup, change, "olcGserAlias", line);
            count += !has_line(added, line, 1);
            texts_add(&setup->connection->arena, &added, line);
        } else if (!has_line((struct texts){shipped.items, i}, line, 1)) {
            print_message("%.*s is left as this server defines it", (int)strcspn(line, " "), line);
        }
    }
    return count;
}

/* Only slapd can tell that two spellings are one index, so each is offered by itself. */
static bool extend_indexes(struct setup *setup, const struct kept_entry *overlay)
{
    struct texts present = kept_values(setup->connection, overlay, "olcGserIndex");
    struct texts shipped = shipped_values(setup->connection, "olcGserIndex");
    for (size_t i = 0; i < shipped.count; i++) {
        struct change change = {CHANGE_MODIFY, overlay->dn,
                                kept_format(setup->connection, "Index %s", shipped.items[i]),
                                .needless_if = "is the same index as"};
        if (!has_line(present, shipped.items[i], SIZE_MAX))
            change_add_value(setup, &change, "olcGserIndex", shipped.items[i]);
        if (!change_make(setup, &change))
            return false;
    }
    return true;
}

static bool extend_same_value(struct setup *setup, const struct kept_entry *overlay, bool is_wanted)
{
    struct change change = {CHANGE_MODIFY, overlay->dn,
                            .summary = "Make one certificate meet all the terms of an &",
                            .advice = RESTART_ADVICE};
    if (has_line(kept_values(setup->connection, overlay, "olcGserSameValue"), SAME_VALUE_ATTRIBUTE,
                 1))
        return true;
    if (is_wanted)
        change_add_value(setup, &change, "olcGserSameValue", SAME_VALUE_ATTRIBUTE);
    else
        print_message("different certificates of an entry can meet the terms of an &; "
                      "--same-value changes that, and so some answers");
    return change_make(setup, &change);
}

static bool extend_overlay(struct setup *setup, const struct kept_entry *overlay,
                           struct texts taken)
{
    struct change change = {CHANGE_MODIFY, overlay->dn, .advice = RESTART_ADVICE};
    change.summary = kept_format(setup->connection, "Add %zu aliases",
                                 add_aliases(setup, overlay, taken, &change));
    return change_make(setup, &change) && extend_indexes(setup, overlay);
}

static bool add_overlay(struct setup *setup, struct texts taken)
{
    struct connection *connection = setup->connection;
    struct texts indexes = shipped_values(connection, "olcGserIndex");
    struct change change = {CHANGE_ADD,
                            kept_format(connection, "olcOverlay=gser,%s", setup->database->dn),
                            .advice = RESTART_ADVICE};
    change_add_value(setup, &change, "objectClass", "olcGserConfig");
    change_add_value(setup, &change, "olcOverlay", "gser");
    size_t alias_count = add_aliases(setup, NULL, taken, &change);
    for (size_t i = 0; i < indexes.count; i++)
        change_add_value(setup, &change, "olcGserIndex", indexes.items[i]);
    change_add_value(setup, &change, "olcGserSameValue", SAME_VALUE_ATTRIBUTE);
    change.summary =
        kept_format(connection, "Add the overlay to %s, with %zu aliases and %zu indexes",
                    setup->database->dn, alias_count, indexes.count);
    return change_make(setup, &change);
}

bool setup_overlay(struct setup *setup, struct texts taken, bool wants_same_value)
{
    struct kept_entry *overlay;
    if (!find_overlay(setup, &overlay) || !native_index_add_equality(setup, "objectClass") ||
        !native_index_add_equality(setup, "gserKey"))
        return false;
    return overlay ? extend_overlay(setup, overlay, taken) &&
                         extend_same_value(setup, overlay, wants_same_value)
                   : add_overlay(setup, taken);
}

bool setup_remove_overlay(struct setup *setup)
{
    struct kept_entry *overlay;
    if (!find_overlay(setup, &overlay))
        return false;
    if (overlay) {
        struct change change = {CHANGE_DELETE, overlay->dn,
                                .summary =
                                    kept_format(setup->connection, "Remove %s", overlay->dn)};
        if (!change_make(setup, &change))
            return false;
    }
    return native_index_remove(setup, "gserKey");
}

struct index_states {
    size_t complete, building;
    const char *place; /* of the first that is being built */
};

static struct index_states count_states(struct texts lines)
{
    static const char building[] = ": building";
    struct index_states states = {0};
    for (size_t i = 0; i < lines.count; i++) {
        const char *place = strstr(lines.items[i], building);
        states.complete += strstr(lines.items[i], ": complete") != NULL;
        if (place && states.building++ == 0)
            states.place = place + strlen(building);
    }
    return states;
}

static bool may_wait(const struct connection *connection)
{
    return !connection->deadline || time(NULL) < connection->deadline;
}

bool setup_show_indexes(struct setup *setup, bool waits)
{
    struct connection *connection = setup->connection;
    struct index_states states;
    struct texts lines;
    for (bool is_first = true;; is_first = false) {
        struct kept_entry *overlay;
        if (!find_overlay(setup, &overlay))
            return false;
        lines = kept_values(connection, overlay, "olmGserIndex");
        states = count_states(lines);
        if (!states.building || !waits || !may_wait(connection))
            break;
        if (is_first)
            puts(
                "Building the indexes. Searches work meanwhile, and Ctrl-C ends only the waiting.");
        fflush(stdout);
        progress_show("%zu of %zu complete; at entry %lu", states.complete, lines.count,
                      strtoul(states.place + strcspn(states.place, "0123456789"), NULL, 10));
        usleep(POLL_MICROSECONDS);
    }
    progress_clear();
    if (lines.count)
        printf("%zu of %zu indexes are complete.\n", states.complete, lines.count);
    else
        puts("slapd builds the indexes in the background.");
    for (size_t i = 0; i < lines.count; i++)
        if (!strstr(lines.items[i], ": complete") && !strstr(lines.items[i], ": building"))
            print_message("%s", lines.items[i]);
    return states.complete + states.building == lines.count;
}

#include "tools/setup/changes.h"

#include "tools/input/ldif.h"
#include "tools/output/output.h"

static void add_edit(struct arena *arena, struct change *change, bool is_removal,
                     const char *attribute, const char *value)
{
    size_t i = 0;
    while (i < change->edit_count && (change->edits[i].is_removal != is_removal ||
                                      strcmp(change->edits[i].attribute, attribute) != 0))
        i++;
    if (i == change->edit_count) {
        change->edits = must_have(arena_grow_array(arena, change->edits, i, sizeof *change->edits));
        change->edits[change->edit_count++] = (struct edit){is_removal, attribute, {0}};
    }
    texts_add(arena, &change->edits[i].values, value);
}

void change_add_value(struct setup *setup, struct change *change, const char *attribute,
                      const char *value)
{
    add_edit(&setup->connection->arena, change, false, attribute, value);
}

void change_remove_value(struct setup *setup, struct change *change, const char *attribute,
                         const char *value)
{
    add_edit(&setup->connection->arena, change, true, attribute, value);
}

static void print_ldif(const struct change *change)
{
    static const char *const kinds[] = {"modify", "add", "delete"};
    struct buffer text;
    buffer_init(&text);
    buffer_text(&text, "# ");
    append_escaped(&text, span_of(change->summary), "");
    buffer_byte(&text, '\n');
    ldif_write("dn", span_of(change->dn), &text);
    ldif_write("changetype", span_of(kinds[change->kind]), &text);
    for (size_t i = 0; i < change->edit_count; i++) {
        const struct edit *edit = &change->edits[i];
        if (change->kind == CHANGE_MODIFY)
            ldif_write(edit->is_removal ? "delete" : "add", span_of(edit->attribute), &text);
        for (size_t j = 0; j < edit->values.count; j++)
            ldif_write(edit->attribute, span_of(edit->values.items[j]), &text);
        buffer_text(&text, change->kind == CHANGE_MODIFY ? "-\n" : "");
    }
    buffer_byte(&text, '\n');
    print_document(contents_of(&text));
    buffer_free(&text);
}

/* Returns LDAP's result code. */
static int send_change(struct connection *connection, const struct change *change)
{
    struct arena *arena = &connection->arena;
    LDAPMod **mods = must_have(arena_allocate(arena, (change->edit_count + 1) * sizeof *mods));
    for (size_t i = 0; i < change->edit_count; i++) {
        const struct edit *edit = &change->edits[i];
        char **values = must_have(arena_allocate(arena, (edit->values.count + 1) * sizeof *values));
        memcpy(values, edit->values.items, edit->values.count * sizeof *values);
        mods[i] = must_have(arena_allocate(arena, sizeof **mods));
        *mods[i] = (LDAPMod){edit->is_removal ? LDAP_MOD_DELETE : LDAP_MOD_ADD,
                             (char *)edit->attribute,
                             {.modv_strvals = values}};
    }
    if (change->kind == CHANGE_DELETE)
        return ldap_delete_ext_s(connection->ldap, change->dn, NULL, NULL);
    return (change->kind == CHANGE_ADD ? ldap_add_ext_s : ldap_modify_ext_s)(
        connection->ldap, change->dn, mods, NULL, NULL);
}

bool change_make(struct setup *setup, const struct change *change)
{
    if (change->kind == CHANGE_MODIFY && !change->edit_count)
        return true;
    if (setup->is_dry_run) {
        setup->change_count++;
        print_ldif(change);
        return true;
    }
    int code = send_change(setup->connection, change);
    if (code == LDAP_SUCCESS) {
        setup->change_count++;
        print_escaped(stdout, span_of(change->summary));
        puts(": done");
        fflush(stdout);
        return true;
    }
    if (change->needless_if && connection_was_told(setup->connection, change->needless_if))
        return true;
    connection_fail_with(setup->connection, code, change->summary);
    if (change->advice && code != LDAP_INSUFFICIENT_ACCESS && !LDAP_API_ERROR(code))
        print_message("%s", change->advice);
    return false;
}

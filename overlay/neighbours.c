#include "overlay/neighbours.h"

#include "base/error.h"
#include "overlay/alias/alias.h"
#include "slapd/config_hook.h"
#include "slapd/import_hook.h"
#include "slapd/log.h"

static ConfigDriver handle_uri, handle_attributes, handle_constraint;

static struct neighbour {
    const char *overlay, *directive, *advice;
    ConfigDriver *handler, *original;
} neighbours[] = {
    {"unique", "unique_uri", "use gser-unique", handle_uri, NULL},
    {"unique", "unique_attributes", "use gser-unique", handle_attributes, NULL},
    {"constraint", "constraint_attribute", "constrain its source", handle_constraint, NULL},
};

/* Is the alias among the names in this text, with one of `after` or the text's end behind it? */
static bool names_alias(struct span text, const struct alias *alias, const char *after)
{
    for (size_t start = 0, end = 0; start < text.length; start = ++end) {
        while (end < text.length &&
               (is_alphanumeric(text.data[end]) || is_one_of(text.data[end], "-.")))
            end++;
        struct berval name = {end - start, (char *)text.data + start};
        if (name.bv_len && at_bvfind(&name) == alias->attribute->ad_type &&
            (end == text.length || is_one_of(text.data[end], after)))
            return true;
    }
    return false;
}

/* The text from number `skipped` of the separators up to the next. */
static struct span field_of(struct span text, uint8_t separator, size_t skipped)
{
    size_t start = 0, end;
    while (skipped && start < text.length)
        skipped -= text.data[start++] == separator;
    for (end = start; end < text.length && text.data[end] != separator;)
        end++;
    return span_slice(text, start, end);
}

static bool constrains(const struct neighbour *neighbour, struct span line,
                       const struct alias *alias)
{
    if (neighbour->handler == handle_attributes)
        return names_alias(line, alias, " \t\";");
    if (neighbour->handler == handle_constraint)
        return names_alias(field_of(line, ' ', 0), alias, ",;\"");
    if (memmem(line.data, line.length, "ignore ", sizeof "ignore"))
        return false;
    for (size_t i = 0; i <= line.length; i++)
        if (span_starts_with(span_from(line, i), span_of("://")) &&
            names_alias(field_of(span_from(line, i), '?', 1), alias, ",; \""))
            return true;
    return false;
}

static bool check_line(const struct neighbour *neighbour, struct span line,
                       const struct alias *alias, struct error *error)
{
    const char *name = alias->attribute->ad_cname.bv_val;
    if (constrains(neighbour, line, alias))
        return fail(error, 0, "%s cannot check %s, which is an alias and is never written; %s",
                    neighbour->directive, name, neighbour->advice);
    if (names_alias(line, alias, "=<>~:%") && !import_hook_covers(overlay_find(neighbour->overlay)))
        return fail(error, 0,
                    "%s is built into this slapd, so its filters cannot use the alias %s; load it "
                    "as a module",
                    neighbour->overlay, name);
    return true;
}

/* A cn=config that was stored must open, and a replica must follow its provider. */
static int refuse_or_warn(ConfigArgs *c, const struct error *error)
{
    if (config_is_live(c) || config_is_from_file(c))
        return config_refuse(c, "%s", error->message);
    log_always("%s: gser: warning: %s", c->log, error->message);
    return 0;
}

static int handle(ConfigArgs *c, const struct neighbour *neighbour)
{
    const struct database *database = config_is_adding(c) && c->be ? database_of(c->be) : NULL;
    struct buffer line;
    struct error error;
    int result = 0;
    buffer_init(&line);
    for (int i = 1; database && i < c->argc; i++) {
        buffer_text(&line, c->argv[i]);
        buffer_byte(&line, ' ');
    }
    for (const struct alias *alias = database ? database->aliases : NULL; alias && result == 0;
         alias = alias->next)
        if (!check_line(neighbour, buffer_span(&line), alias, &error))
            result = refuse_or_warn(c, &error);
    buffer_free(&line);
    return result == 0 ? neighbour->original(c) : result;
}

static int handle_uri(ConfigArgs *c)
{
    return handle(c, &neighbours[0]);
}

static int handle_attributes(ConfigArgs *c)
{
    return handle(c, &neighbours[1]);
}

static int handle_constraint(ConfigArgs *c)
{
    return handle(c, &neighbours[2]);
}

void neighbours_watch(void)
{
    for (struct neighbour *neighbour = neighbours; neighbour < neighbours + COUNT_OF(neighbours);
         neighbour++)
        config_hook_overlay(neighbour->overlay, neighbour->directive, neighbour->handler,
                            &neighbour->original);
}

int neighbours_review_alias(ConfigArgs *c, const struct database *database,
                            const struct alias *alias)
{
    struct error error;
    bool is_sound = true;
    for (slap_overinst *overlay = database->overlay->on_info->oi_list; overlay;
         overlay = overlay->on_next) {
        for (const struct neighbour *neighbour = neighbours;
             is_sound && neighbour < neighbours + COUNT_OF(neighbours); neighbour++) {
            BerVarray lines = strcmp(overlay->on_bi.bi_type, neighbour->overlay) == 0
                                  ? config_values_of(database->be, overlay, neighbour->directive)
                                  : NULL;
            for (const struct berval *line = lines; is_sound && line && line->bv_val; line++)
                is_sound = check_line(neighbour, span_of(line->bv_val), alias, &error);
            ber_bvarray_free(lines);
        }
    }
    return is_sound ? 0 : refuse_or_warn(c, &error);
}

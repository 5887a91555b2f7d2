/* The first pass: module headers, imports, and where each assignment lies. */
#include <stdlib.h>

#include "asn1/parser.h"
#include "base/bounds.h"

static bool is_name(const struct token *token)
{
    return token->kind == TOKEN_UPPER || token->kind == TOKEN_LOWER;
}

static bool at_module_header(struct cursor cursor)
{
    if (!is_name(cursor.at))
        return false;
    cursor.at++;
    take_group(&cursor, "{");
    cursor.at += cursor.at->kind == TOKEN_STRING;
    return token_is(cursor.at, "DEFINITIONS");
}

static bool read_header(struct parser *parser, struct cursor *cursor, struct module *module)
{
    module->name = cursor->at->text;
    if (cursor->at->kind != TOKEN_UPPER)
        return refuse(parser, cursor->at, "the name of a module begins with a capital letter");
    for (const struct module *other = parser->library->modules; other; other = other->next)
        if (other != module && span_equal(other->name, module->name))
            return refuse(parser, cursor->at, "module %s is given twice", quote(module->name).text);
    while (!take(cursor, "DEFINITIONS"))
        cursor->at += cursor->at->to_close + 1;
    module->has_instructions = token_is(cursor->at + 1, "INSTRUCTIONS");
    cursor->at += module->has_instructions ? 2 : 0;
    if (token_is(cursor->at + 1, "TAGS")) {
        if (take(cursor, "IMPLICIT"))
            module->tagging = TAGGING_IMPLICIT;
        else if (take(cursor, "AUTOMATIC"))
            module->tagging = TAGGING_AUTOMATIC;
        else if (!expect(parser, cursor, "EXPLICIT"))
            return false;
        cursor->at++;
    }
    module->implies_extensibility = take(cursor, "EXTENSIBILITY");
    return (!module->implies_extensibility || expect(parser, cursor, "IMPLIED")) &&
           expect(parser, cursor, "::=") && expect(parser, cursor, "BEGIN");
}

/* `a, B{} FROM Module { oid }` */
static bool read_import_list(struct parser *parser, struct cursor *cursor, struct module *module)
{
    size_t first = module->import_count;
    do {
        if (!is_name(cursor->at))
            return expected(parser, cursor, "a name to import");
        module->imports =
            parser_grow(parser, module->imports, module->import_count, sizeof *module->imports);
        if (!module->imports)
            return false;
        module->imports[module->import_count++].symbol = cursor->at++->text;
        take_group(cursor, "{");
    } while (take(cursor, ",") && !token_is(cursor->at, "FROM"));
    if (!expect(parser, cursor, "FROM"))
        return false;
    if (cursor->at->kind != TOKEN_UPPER)
        return expected(parser, cursor, "a module's name");
    for (size_t i = first; i < module->import_count; i++)
        module->imports[i].module = cursor->at->text;
    cursor->at++;
    /* A lower-case word is this module's OID, unless it begins the next list. */
    if (!take_group(cursor, "{") && cursor->at->kind == TOKEN_LOWER &&
        !token_is(cursor->at + 1, ",") && !token_is(cursor->at + 1, "FROM") &&
        !token_is(cursor->at + 1, "{"))
        cursor->at++;
    if (take(cursor, "WITH") && !take(cursor, "SUCCESSORS"))
        return expect(parser, cursor, "DESCENDANTS");
    return true;
}

static int order_imports(const void *a, const void *b)
{
    return span_compare(((const struct import *)a)->symbol, ((const struct import *)b)->symbol);
}

const struct import *module_find_import(const struct module *module, struct span name)
{
    struct import wanted = {.symbol = name};
    if (!module->imports)
        return NULL;
    return bsearch(&wanted, module->imports, module->import_count, sizeof wanted, order_imports);
}

/* A name imported from several modules must be qualified; unqualified, the first is meant. */
static void index_imports(struct module *module)
{
    struct import *imports = module->imports;
    size_t kept = 0;
    if (imports)
        qsort(imports, module->import_count, sizeof *imports, order_imports);
    for (size_t i = 0; imports && i < module->import_count; i++) {
        if (kept == 0 || !span_equal(imports[i].symbol, imports[kept - 1].symbol))
            imports[kept++] = imports[i];
        else if (imports[i].symbol.data < imports[kept - 1].symbol.data)
            imports[kept - 1] = imports[i];
    }
    module->import_count = kept;
}

static bool read_exports_and_imports(struct parser *parser, struct cursor *cursor,
                                     struct module *module)
{
    if (take(cursor, "EXPORTS")) {
        while (cursor->at->kind != TOKEN_END && !token_is(cursor->at, ";"))
            cursor->at++;
        if (!expect(parser, cursor, ";"))
            return false;
    }
    if (take(cursor, "IMPORTS"))
        while (!take(cursor, ";"))
            if (!read_import_list(parser, cursor, module))
                return false;
    index_imports(module);
    return true;
}

static bool read_assignment(struct parser *parser, struct cursor *cursor,
                            struct definition *definition)
{
    if (!is_name(cursor->at))
        return expected(parser, cursor, "an assignment");
    definition->name = cursor->at++->text;
    if (token_is(cursor->at, "MACRO"))
        return refuse(parser, cursor->at,
                      "MACRO is not supported; use an information object class");
    if (token_is(cursor->at, "{"))
        definition->formals = cursor->at;
    take_group(cursor, "{");
    if (!token_is(cursor->at, "::=")) {
        definition->governor = *cursor;
        if (!skip_type(parser, cursor))
            return expected(parser, &definition->governor, "\"::=\"");
    } else if (is_lower(definition->name.data[0])) {
        return refuse(parser, cursor->at - 1, "the name of a type begins with a capital letter");
    }
    if (!expect(parser, cursor, "::="))
        return false;
    definition->body = *cursor;
    return definition->governor.at ? skip_value(parser, cursor) : skip_type(parser, cursor);
}

static int order_by_name(const void *a, const void *b)
{
    const struct definition *left = *(struct definition *const *)a;
    const struct definition *right = *(struct definition *const *)b;
    int order = span_compare(left->name, right->name);
    return order ? order : (left > right) - (left < right);
}

static bool index_names(struct parser *parser, struct module *module)
{
    size_t count = module->definition_count;
    module->by_name = parser_allocate(parser, count * sizeof(struct definition *));
    if (!module->by_name)
        return false;
    for (size_t i = 0; i < count; i++)
        module->by_name[i] = &module->definitions[i];
    qsort(module->by_name, count, sizeof(struct definition *), order_by_name);
    for (size_t i = 1; i < count; i++) {
        struct token name = {.text = module->by_name[i]->name};
        if (span_equal(name.text, module->by_name[i - 1]->name))
            return refuse(parser, &name, "%s is defined twice", quote(name.text).text);
    }
    return true;
}

struct definition *module_find(const struct module *module, struct span name)
{
    size_t low = 0, high = module->definition_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = span_compare(name, module->by_name[middle]->name);
        if (order == 0)
            return module->by_name[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}

static bool at_module_end(struct cursor *cursor, bool has_header)
{
    if (!has_header)
        return cursor->at->kind == TOKEN_END || at_module_header(*cursor);
    /* An encoding control section is for other encoding rules. */
    if (token_is(cursor->at, "ENCODING-CONTROL"))
        while (cursor->at->kind != TOKEN_END && !token_is(cursor->at, "END"))
            cursor->at++;
    return cursor->at->kind == TOKEN_END || token_is(cursor->at, "END");
}

static bool read_module(struct parser *parser, struct cursor *cursor, struct module *module)
{
    bool has_header = at_module_header(*cursor);
    module->library = parser->library;
    cursor->module = module;
    if ((has_header && !read_header(parser, cursor, module)) ||
        !read_exports_and_imports(parser, cursor, module))
        return false;
    while (!at_module_end(cursor, has_header)) {
        module->definitions = parser_grow(parser, module->definitions, module->definition_count,
                                          sizeof *module->definitions);
        if (!module->definitions ||
            !read_assignment(parser, cursor, &module->definitions[module->definition_count++]))
            return false;
    }
    return (!has_header || expect(parser, cursor, "END")) && index_names(parser, module);
}

bool read_modules(struct parser *parser, const struct token *tokens)
{
    struct cursor cursor = {.at = tokens};
    size_t count = 0;
    for (struct module **end = &parser->library->modules; cursor.at->kind != TOKEN_END;
         end = &(*end)->next) {
        if (++count > LIMIT_ASN1_MODULES)
            return refuse(parser, cursor.at, "more than %d modules", LIMIT_ASN1_MODULES);
        *end = parser_allocate(parser, sizeof **end);
        if (!*end || !read_module(parser, &cursor, *end))
            return false;
    }
    return true;
}

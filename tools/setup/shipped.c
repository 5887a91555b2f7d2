#include "tools/setup/shipped.h"

#include "asn1/builtin_text.h"
#include "tools/input/ldif.h"

extern const struct builtin_text shipped_texts[];

struct texts shipped_values(struct connection *connection, const char *attribute)
{
    struct texts values = {0};
    struct ldif_record record;
    for (const struct builtin_text *file = shipped_texts; file->file_name; file++) {
        struct span text = span_at(file->text, file->length);
        for (size_t at = 0;
             at < text.length && ldif_read(text, &at, &connection->arena, &record, NULL);)
            for (size_t i = 0; i < record.count; i++)
                if (span_is(record.lines[i].attribute, attribute))
                    texts_add(&connection->arena, &values,
                              connection_keep(connection, record.lines[i].value));
    }
    return values;
}

#include "overlay/index/grams.h"

#include "overlay/index/key.h"

enum {
    GRAM_SYMBOLS = 4,
    SYMBOL_BITS = 9,
    SYMBOL_NONE = 0,
    SYMBOL_EDGE = 1,
    SYMBOL_OF_NUL = 2
};

struct window {
    uint64_t symbols;
    size_t count;
    gram_visitor *visit;
    void *context;
};

static uint64_t mask_of(size_t symbols)
{
    return (1ULL << symbols * SYMBOL_BITS) - 1;
}

static void shift_in(struct window *window, unsigned symbol)
{
    window->symbols = (window->symbols << SYMBOL_BITS | symbol) & mask_of(GRAM_SYMBOLS);
    uint64_t key = KEY_CLASS_GRAM | window->symbols;
    if (++window->count >= GRAM_SYMBOLS)
        window->visit(key, key, window->context);
}

void grams_visit(struct span text, enum string_role role, gram_visitor *visit, void *context)
{
    struct window window = {0, 0, visit, context};
    bool has_bytes = false;
    if (role == ROLE_WHOLE || role == ROLE_INITIAL)
        shift_in(&window, SYMBOL_EDGE);
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] != ' ' && text.data[i] != '\n') {
            shift_in(&window, SYMBOL_OF_NUL + text.data[i]);
            has_bytes = true;
        }
    }
    if (!has_bytes)
        return;
    if (role == ROLE_WHOLE || role == ROLE_FINAL)
        shift_in(&window, SYMBOL_EDGE);
    if (role == ROLE_WHOLE) {
        /* So that the last byte begins a key too. */
        shift_in(&window, SYMBOL_NONE);
        shift_in(&window, SYMBOL_NONE);
    } else if (window.count < GRAM_SYMBOLS) {
        size_t missing = GRAM_SYMBOLS - window.count;
        uint64_t low = KEY_CLASS_GRAM | window.symbols << missing * SYMBOL_BITS;
        visit(low, low | mask_of(missing), context);
    }
}

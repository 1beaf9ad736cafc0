#include "frontend/helium/types/names.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "frontend/helium/types/substitute.h"
#include "support/table.h"

enum {
    LETTER_COUNT = 4,
    EARLY_CHOICES = 64, // are tried for every variable, and the later ones only once
};

typedef struct GivenName {
    const Variable *variable;
    const char *text;
    UT_hash_handle by_variable, by_text;
} GivenName;

bool he_is_operator_name(const Symbol *name) {
    char first = name->text[0];
    return !isalpha((unsigned char)first) && !strchr("_`([", first);
}

const char *he_print_name(Arena *arena, const Symbol *name) {
    if (!he_is_operator_name(name)) return name->text;
    return arena_printf(arena, strpbrk(name->text, "* ") ? "( %s )" : "(%s)", name->text);
}

const char *variable_short_name(const Variable *variable) {
    const char *dot = strrchr(variable->name, '.');
    return dot ? dot + 1 : variable->name;
}

static const Kind *result_kind(const Kind *kind) {
    while (kind->tag == KIND_ARROW) kind = kind->to;
    return kind;
}

// The `choice`th name that might be given to a variable.
static const char *candidate_name(Arena *arena, const Variable *variable, const char *stem,
                                  uint32_t choice) {
    if (stem) return choice == 0 ? stem : arena_printf(arena, "%s%" PRIu32, stem, choice + 1);
    static const char letters[][LETTER_COUNT + 1] = {
        [KIND_TYPE] = "ABCD", [KIND_EFFECT] = "EFGH", [KIND_SIGNATURE] = "SRQP"};
    int letter = (unsigned char)letters[result_kind(variable->kind)->tag][choice % LETTER_COUNT];
    const char *text = variable->type->tag == TYPE_RIGID
                           ? arena_printf(arena, "%c", letter)
                           : arena_printf(arena, "?%c", tolower(letter));
    return choice < LETTER_COUNT ? text
                                 : arena_printf(arena, "%s%" PRIu32, text, choice / LETTER_COUNT);
}

// An instance without a name is called after its signature.
static const char *instance_stem(Types *t, Type *signature) {
    signature = type_resolve(t, signature);
    if (signature->tag != TYPE_RIGID || !signature->variable->name) return "`a";
    char *stem = arena_printf(t->arena, "`%s", variable_short_name(signature->variable));
    stem[1] = (char)tolower((unsigned char)stem[1]);
    return stem;
}

static GivenName *name_given_to(const VariableNames *names, const Variable *variable) {
    GivenName *given = NULL;
    HASH_FIND(by_variable, names->by_variable, &variable, sizeof(const Variable *), given);
    return given;
}

static const char *free_name(Arena *arena, VariableNames *names, const Variable *variable,
                             const char *stem) {
    for (uint32_t i = 0;; i++) {
        uint32_t choice = i < EARLY_CHOICES ? i : EARLY_CHOICES + names->late_choices++;
        const char *text = candidate_name(arena, variable, stem, choice);
        GivenName *taken = NULL;
        HASH_FIND(by_text, names->by_text, text, strlen(text), taken);
        if (!taken) return text;
    }
}

const char *variable_name(Types *t, VariableNames *names, const Variable *variable,
                          Type *signature) {
    GivenName *given = name_given_to(names, variable);
    if (given) return given->text;
    const char *stem = !variable->name && signature ? instance_stem(t, signature) : variable->name;
    Arena *table_arena = t->arena;
    given = arena_new(t->arena, GivenName);
    given->variable = variable;
    given->text = free_name(t->arena, names, variable, stem);
    HASH_ADD(by_variable, names->by_variable, variable, sizeof(const Variable *), given);
    HASH_ADD_KEYPTR(by_text, names->by_text, given->text, strlen(given->text), given);
    return given->text;
}

void variable_release_name(VariableNames *names, const Variable *variable) {
    GivenName *given = name_given_to(names, variable);
    if (!given) return;
    HASH_DELETE(by_variable, names->by_variable, given);
    HASH_DELETE(by_text, names->by_text, given);
}

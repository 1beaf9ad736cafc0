#include "frontend/helium/types/print.h"

#include <string.h>

#include "frontend/helium/types/substitute.h"

enum { ABRIDGED_LENGTH = 600, ABRIDGED_MEMBERS = 5 };

// What may stand in a place without brackets.
typedef enum { PLACE_ARROW, PLACE_APPLICATION, PLACE_ATOM } Place;

static bool is_full(const TypePrinter *p) {
    return !p->is_unabridged && p->text.count >= ABRIDGED_LENGTH;
}

static void put(TypePrinter *p, const char *text) {
    for (; *text && !is_full(p); text++) vec_push(p->t->arena, &p->text, *text);
}

static void put_name(TypePrinter *p, const Variable *variable, Type *signature) {
    put(p, variable_name(p->t, &p->names, variable, signature));
}

static void put_type(TypePrinter *p, Type *type, Place place);

static void put_kind(TypePrinter *p, const Kind *kind) {
    static const char *const keywords[] = {"Type", "Effect", "Sig"};
    for (; kind->tag == KIND_ARROW; kind = kind->to) {
        put(p, kind->from->tag == KIND_ARROW ? "(" : "");
        put_kind(p, kind->from);
        put(p, kind->from->tag == KIND_ARROW ? ") -> " : " -> ");
    }
    put(p, keywords[kind->tag]);
}

static void put_applied(TypePrinter *p, const Type *type, Place place) {
    const Variable *head = type->variable;
    bool is_rigid = type->tag == TYPE_RIGID;
    uint32_t first = is_rigid ? 0 : head->raised_count;
    bool needs_brackets = place == PLACE_ATOM && type->count > first;
    put(p, needs_brackets ? "(" : "");
    put_name(p, head, is_rigid ? head->signature : NULL);
    for (uint32_t i = first; i < type->count; i++) {
        put(p, " ");
        put_type(p, type->parts[i], PLACE_ATOM);
    }
    put(p, needs_brackets ? ")" : "");
}

// Prints nothing for a row without rigid parts, unless it `is_required`.
static void put_row(TypePrinter *p, Type *effect, bool is_required) {
    TypeList items = he_effect_items(p->t, effect);
    uint32_t printed = 0;
    vec_each (item, &items) {
        if (item->tag != TYPE_RIGID) continue;
        put(p, printed++ ? ", " : "[");
        put_applied(p, item, PLACE_APPLICATION);
    }
    if (printed > 0 || is_required) put(p, printed > 0 ? "]" : "[]");
}

static void put_arrow_tail(TypePrinter *p, const Type *arrow) {
    Type *result = type_resolve(p->t, arrow->parts[ARROW_RESULT]);
    put(p, " ->");
    put_row(p, arrow->parts[ARROW_EFFECT], result->tag == TYPE_EXISTS);
    put(p, " ");
    put_type(p, result, PLACE_ARROW);
}

// If `type` is that of a rigid type itself, as a function of all its parameters: its variable.
static const Variable *denoted_variable(Types *t, Type *type) {
    type = type_final_result(t, type);
    if (type->tag != TYPE_DENOTES) return NULL;
    type = type_resolve(t, type->parts[0]);
    return type->tag == TYPE_RIGID ? type->variable : NULL;
}

// Whether `forall` binds a type that is passed as the next argument.
static bool is_explicit(Types *t, const Type *forall) {
    Type *body = type_resolve(t, forall->parts[BINDER_BODY]);
    return body->tag == TYPE_ARROW &&
           denoted_variable(t, body->parts[ARROW_PARAMETER]) == forall->variable;
}

static void put_explicit_forall(TypePrinter *p, const Type *forall) {
    put(p, "forall (");
    put_name(p, forall->variable, NULL);
    put(p, " : ");
    put_kind(p, forall->variable->kind);
    put(p, ")");
    put_arrow_tail(p, type_resolve(p->t, forall->parts[BINDER_BODY]));
}

// Prints a run of binders as `{A B : Type} {E : Effect}`, and returns what follows them.
static Type *put_binders(TypePrinter *p, Type *type) {
    TypeTag tag = type->tag;
    const Kind *group = NULL;
    for (; type->tag == tag && !(tag == TYPE_FORALL && is_explicit(p->t, type));
         type = type_resolve(p->t, type->parts[BINDER_BODY])) {
        bool joins_group = group && kind_equal(group, type->variable->kind);
        if (group && !joins_group) {
            put(p, " : ");
            put_kind(p, group);
            put(p, "}");
        }
        put(p, joins_group ? " " : " {");
        put_name(p, type->variable, NULL);
        group = type->variable->kind;
    }
    put(p, " : ");
    put_kind(p, group ? group : &kind_type);
    put(p, "}");
    return type;
}

static void put_handler(TypePrinter *p, const Type *type) {
    put(p, "handler of ");
    put_type(p, type->parts[HANDLER_SIGNATURE], PLACE_APPLICATION);
    put(p, " in ");
    put_row(p, type->parts[HANDLER_INPUT_EFFECT], true);
    put(p, " ");
    put_type(p, type->parts[HANDLER_INPUT], PLACE_APPLICATION);
    put(p, " => ");
    put_row(p, type->parts[HANDLER_OUTPUT_EFFECT], true);
    put(p, " ");
    put_type(p, type->parts[HANDLER_OUTPUT], PLACE_ARROW);
}

static void put_instance_arrow(TypePrinter *p, const Type *type) {
    Type *signature = type->parts[INSTANCE_ARROW_SIGNATURE];
    put(p, "(");
    put_name(p, type->variable, signature);
    put(p, " : ");
    put_type(p, signature, PLACE_ARROW);
    put(p, ") -> ");
    put_type(p, type->parts[BINDER_BODY], PLACE_ARROW);
}

// The variable that a member of this name and type introduces, or NULL if it is an alias or no
// type.
static const Variable *introduced_variable(Types *t, const Symbol *name, Type *type) {
    type = type_resolve(t, type);
    if (type->tag == TYPE_STRUCTURE) { // as `data` and `signature` make
        for (uint32_t i = 0; i < type->count; i++) {
            if (strcmp(type->shape->members[i].name->text, "this") != 0) continue;
            const Variable *variable = introduced_variable(t, name, type->parts[i]);
            bool is_made_here = variable && variable->definition &&
                                variable->span.start == type->shape->members[i].span.start;
            return is_made_here ? variable : NULL;
        }
        return NULL;
    }
    const Variable *denoted = denoted_variable(t, type);
    if (!denoted || !denoted->name) return NULL;
    bool has_name = strcmp(variable_short_name(denoted), name->text) == 0;
    return has_name || strcmp(name->text, "this") == 0 ? denoted : NULL;
}

static void put_declaration(TypePrinter *p, const Symbol *name, Type *type) {
    type = type_resolve(p->t, type);
    const Variable *introduced = introduced_variable(p->t, name, type);
    bool is_type = introduced || type->tag == TYPE_DENOTES;
    put(p, is_type ? "type " : type->tag == TYPE_STRUCTURE ? "module " : "val ");
    put(p, he_print_name(p->t->arena, name));
    put(p, is_type && !introduced ? " = " : " : ");
    if (introduced)
        put_kind(p, introduced->kind);
    else
        put_type(p, is_type ? type->parts[0] : type, PLACE_ARROW);
}

static void put_member_break(TypePrinter *p) {
    put(p, p->is_unabridged ? "\n" : " ");
    for (uint32_t i = 0; p->is_unabridged && i < p->indent; i++) put(p, "  ");
}

static void put_structure(TypePrinter *p, const Type *type) {
    put(p, "sig");
    p->indent++;
    uint32_t printed = 0;
    ARRAY_EACH (position, type->shape->order, type->count) {
        const Member *member = &type->shape->members[position];
        if (member->space != SPACE_VALUE) continue;
        put_member_break(p);
        if (printed++ == ABRIDGED_MEMBERS && !p->is_unabridged) {
            put(p, "...");
            break;
        }
        put_declaration(p, member->name, type->parts[position]);
    }
    p->indent--;
    put_member_break(p);
    put(p, "end");
}

static void put_quantified(TypePrinter *p, Type *type) {
    if (type->tag == TYPE_FORALL && is_explicit(p->t, type)) {
        put_explicit_forall(p, type);
    } else {
        put(p, type->tag == TYPE_FORALL ? "forall" : type->tag == TYPE_EXISTS ? "exists" : "fn");
        Type *body = put_binders(p, type);
        put(p, type->tag == TYPE_LAMBDA ? " => " : " -> ");
        put_type(p, body, PLACE_ARROW);
    }
    for (; type_is_binder(type); type = type->parts[BINDER_BODY])
        variable_release_name(&p->names, type->variable);
}

// Prints the types that have no syntax for their outermost part but a shorter one for the whole.
static bool put_abbreviated(TypePrinter *p, Type *type) {
    if (type->tag == TYPE_LAMBDA && type_as_variable(p->t, type)) {
        put_applied(p, type_as_variable(p->t, type)->type, PLACE_ATOM);
        return true;
    }
    if (type->tag != TYPE_EXISTS) return false;
    Type *body = type;
    while (body->tag == TYPE_EXISTS) body = type_resolve(p->t, body->parts[BINDER_BODY]);
    if (body->tag == TYPE_STRUCTURE)
        put_structure(p, body);
    else if (denoted_variable(p->t, body) == type->variable)
        put_kind(p, type->variable->kind);
    else
        return false;
    return true;
}

static void put_type(TypePrinter *p, Type *type, Place place) {
    type = type_resolve(p->t, type);
    if (is_full(p) || put_abbreviated(p, type)) return;
    bool is_atom = type->tag == TYPE_ERROR || type->tag == TYPE_STRUCTURE || type_is_applied(type);
    bool needs_brackets = !is_atom && place != PLACE_ARROW;
    put(p, needs_brackets ? "(" : "");
    switch (type->tag) {
    case TYPE_ERROR: put(p, "_"); break;
    case TYPE_RIGID:
    case TYPE_UNKNOWN: put_applied(p, type, place); break;
    case TYPE_HANDLER: put_handler(p, type); break;
    case TYPE_STRUCTURE: put_structure(p, type); break;
    case TYPE_FORALL:
    case TYPE_EXISTS:
    case TYPE_LAMBDA: put_quantified(p, type); break;
    case TYPE_INSTANCE_ARROW:
        put_instance_arrow(p, type);
        variable_release_name(&p->names, type->variable);
        break;
    case TYPE_ROW:
        put(p, "effect ");
        put_row(p, type, true);
        break;
    case TYPE_ARROW:
        put_type(p, type->parts[ARROW_PARAMETER], PLACE_APPLICATION);
        put_arrow_tail(p, type);
        break;
    case TYPE_DENOTES:
        put(p, "type = ");
        put_type(p, type->parts[0], PLACE_ARROW);
        break;
    }
    put(p, needs_brackets ? ")" : "");
}

static const char *finish(TypePrinter *p) {
    const char *text = arena_printf(p->t->arena, "%.*s%s", (int)p->text.count,
                                    p->text.count ? p->text.items : "", is_full(p) ? "..." : "");
    p->text.count = 0;
    return text;
}

const char *he_print_type(TypePrinter *p, Type *type) {
    put_type(p, type, PLACE_ARROW);
    return finish(p);
}

const char *he_print_declaration(TypePrinter *p, const Symbol *name, Type *type) {
    put_declaration(p, name, type);
    return finish(p);
}

#include "frontend/eff/check/sizes.h"

// The earlier commands are dropped, since their types may be nearly as large.
void eff_refuse_large_type(Checker *c, Span span) {
    c->program.commands.count = 0;
    c->printed.count = 0;
    FAIL(&c->failure, span, "a type here is too large: written out, it has over %d parts",
         MOST_TYPE_PARTS);
}

void eff_limit_size(Checker *c, Span span, Type *type) {
    if (eff_is_too_large(&c->walker, type)) eff_refuse_large_type(c, span);
}

void eff_note_printed(Checker *c, Span span, Type *type) {
    vec_push(c->arena, &c->printed, (PrintedType){span, type});
}

void eff_limit_printed_sizes(Checker *c) {
    vec_each (printed, &c->printed) eff_limit_size(c, printed.span, printed.type);
}

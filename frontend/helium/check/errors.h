// errors.h: the messages that several parts of the checker share.
#pragma once

#include "frontend/helium/check/checker.h"
#include "frontend/helium/types/print.h"

// What to call a name of `space`: in a scope, and in a structure.
const char *he_name_noun(Namespace space);
const char *he_member_noun(Namespace space);

// The source text at `span` in backticks if it is short, and otherwise `fallback`.
const char *he_quote_source(Checker *c, Span span, const char *fallback);

// "`Int`" for a value of that type, "the type `Int`" for the type itself, and so on.
const char *he_describe_type(TypePrinter *printer, Type *type);

// Names for a message, as "`a`, `b`"; a long list ends in "...". It starts zeroed.
typedef struct {
    const char *text;
    uint32_t count;
} NameList;

void he_list_name(Checker *c, NameList *list, const Symbol *name);

// These report the failure in `c->t->mismatch`. `subject` is what has the wrong type, as in "the
// pattern", or NULL for an expression.
void he_report_mismatch(Checker *c, Span span, const char *subject, Type *found, Type *expected);
void he_report_effect_mismatch(Checker *c, Span span, Span callee);

// Reports that `variable` is used, at `span`, in a type that outlives it.
void he_report_escape(Checker *c, Span span, const Variable *variable);

// Reports that something of type `found` is used as `role`, such as "a function". Returns false,
// and reports nothing, if `found` is the error.
bool he_report_misuse(Checker *c, Span span, Type *found, const char *role);

// Reports the second of two things with one name: `what` is "constructor", for example.
void he_report_repeated(Checker *c, const char *what, Name name, Span first);

// Does so if `name` has been bound from position `first` of the bindings on.
void he_report_if_rebound(Checker *c, uint32_t first, Namespace space, const char *what, Name name);

// Keeps one of each run of equal diagnostics. Parameters that share an annotation, as in
// `(A B : T)`, each report what is wrong with it.
void he_drop_repeated_diagnostics(Diagnostics *diagnostics);

static inline const char *plural(uint32_t count) { return count == 1 ? "" : "s"; }

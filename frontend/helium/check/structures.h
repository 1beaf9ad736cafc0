// structures.h: building structures from scopes and scopes from structures, and using a value as
// something else.
#pragma once

#include "frontend/helium/check/checker.h"

// The structure of the members that were bound from position `first` of the bindings on.
Typed he_structure_of_scope(Checker *c, uint32_t first, Span span);

// Binds the members of `structure`, whose core must be a path.
void he_bind_members(Checker *c, Typed structure, bool skips_this, Visibility visibility);

// The member at `position`. Only values have a core.
Typed he_select_member(Checker *c, Typed structure, int position, Span span);

// What `he_expose` looks for, besides types that hide nothing.
typedef enum { EXPOSE_ANYTHING, EXPOSE_STRUCTURE, EXPOSE_INSTANCE_ARROW } Exposure;

// Gets at what a value stands for when it is used: instantiates it, opens its abstract parts in the
// current scope, follows `this` and supplies instances. The result's type is resolved.
Typed he_expose(Checker *c, Typed value, Exposure wanted, Span span);

// Exposes a value as an arrow, an instance arrow or a handler, if it can be one.
Typed he_expose_as(Checker *c, Typed value, TypeTag tag, Span span);

// Exposes the operand of `open` or `include`. Returns false after an error.
bool he_expose_structure(Checker *c, Typed *module, Span span);

// Looks for a member in an exposed structure and then inside its `this`. Returns the position in
// `*owner`, which it moves inwards; or NO_MEMBER, with `*owner` the innermost value.
int he_find_member(Checker *c, Typed *owner, Namespace space, const Symbol *name, Span span);

// definitions.h: parsing the members of a `struct` or source, and those of a `sig` or interface.
#pragma once

#include "frontend/helium/syntax/cursor.h"

typedef enum { MEMBER_DEFINITION, MEMBER_DECLARATION } MemberSort;

// Whether a keyword that starts a member of either sort is next.
bool he_at_member(const Parser *parser);

Def *he_parse_member(Parser *parser, MemberSort sort);

// Adds members to `members` for as long as one is next.
void he_parse_members(Parser *parser, MemberSort sort, DefList *members);

// reuse.h: estimates which cells counting would reuse, since a box may be worth keeping only to
// carry one: from a function where an object dies to another that builds one of the same size.
#pragma once

#include "passes/workers/flows.h"

// Sets the fields that are marked "by `find_reuse`", for the nodes that are split so far. A wrong
// estimate costs an allocation, or a chance to save one, and nothing else.
void find_reuse(Flows *flows);

// choose.h: decides which parameters and results are split into their parts.
#pragma once

#include "passes/workers/flows.h"

// Sets `is_split`, `shape` and `parts` throughout. Returns whether any node is split. If so, each
// source of a split node can give its parts, and only a split NODE_RETURNED still `needs_box`.
bool choose_splits(Flows *flows);

// segments.h: lets the copies of a deep stack share their older frames.
//
// Before a fiber is copied, each long run of its frames is *frozen*: all but the innermost move
// into a chain of small, immutable, counted segments, and a link takes their place.
//
//     fiber    | mark | link |frame|            a copy takes only these words
//                         |
//     segment          | link |frame|frame|
//                         |
//     segment          |frame|frame|frame|
//
// Returning into a link *thaws* its segment: the frames are copied back, or moved if no other copy
// holds them. So a choice costs a constant however deep the stack is, and so does each frame that a
// shot returns through. Marks stay on the fiber, since their instances must find them there.
#pragma once

#include "vm/machine.h"

// A run is frozen once it has more words than this. Copying a few frames is cheaper than freezing
// and thawing them, so the bound is generous until a stack has proved deep.
static inline size_t longest_thawed_run(const Fiber *fiber) { return fiber->has_links ? 16 : 256; }

// The fiber is suspended, and all of its marks are shared.
void segments_freeze(Machine *m, Fiber *fiber);

// Replaces the link at `sp`, which is innermost on the running fiber, with its segment's frames.
// Returns the new `sp`.
Value *segment_thaw(Machine *m, Value *sp);

// Frees a segment whose last reference has gone.
void segment_free(Machine *m, Segment *segment);

// report.h: what `hvm run --profile` prints.
#pragma once

#include <stdio.h>

#include "support/source.h"
#include "vm/profile/profile.h"

// Prints the costliest functions and copies of a finished run. Lines are quoted from those of the
// program's files that `sources` has.
void profile_report(const Profile *profile, const SourceMap *sources, FILE *out);

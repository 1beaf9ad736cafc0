// interp.h: the register interpreter, threaded by computed goto. It runs wherever C does.
#pragma once

#include "vm/run.h"

Engine interpret;

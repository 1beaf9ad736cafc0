// functions.h: functions and their pieces, with the checks of the stack that open them.
#pragma once

#include "passes/js/script.h"

// Writes every function that has been asked for, and those that they ask for in turn.
void js_write_functions(JsScript *js);

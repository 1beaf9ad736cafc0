// commands.h: checks a program command by command, as a session needs to.
#pragma once

#include "frontend/eff/check/checker.h"

void eff_checker_init(Checker *c, FrontendContext *context); // checks the library
void eff_check_commands(Checker *c, Commands commands);      // and adds them to the program
void eff_check_source(Checker *c, const Source *source);     // parses its commands first
void eff_allow_shadowing(Checker *c);                        // of all that is declared by now

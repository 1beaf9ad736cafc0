// undo.h: undoes a command by running it in a copy of the process.
//
//     supervisor ── worker ─┬─ waits; exits if the copy commits, and goes on if it does not
//                           └─ the copy runs the command, and on committing is the worker
//
// So the checker, the heap and the fibers need no code to roll back, generated code never polls
// for Ctrl-C, and even a crash loses nothing. The supervisor is the process that the shell waits
// for. It collects the others as they exit, and none outlives it.
#pragma once

#include <sys/types.h>

#include "cli/repl/keyboard.h"

typedef struct {
    const Keyboard *keyboard;
    _Atomic pid_t *worker; // shared by all the processes
    int lifeline;          // a pipe that only the supervisor could write to
    int verdict;           // in a copy: a pipe to the worker
    bool was_interrupted;  // set when Ctrl-C ends a copy
} Undo;

// Returns true in the first worker, with `keyboard` opened; it must leave by `_exit`. Returns false
// in the supervisor when the session is over, with its exit status.
bool undo_start(Undo *undo, Keyboard *keyboard, int *status);

// Returns true in the copy, which must commit or abandon. Returns false in the worker, once the
// copy has ended without committing; if a signal ended it, that has been reported.
bool undo_begin(Undo *undo);
void undo_commit(Undo *undo);
_Noreturn void undo_abandon(void);

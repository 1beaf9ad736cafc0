// signal_stack.h: runs signal handlers on a stack of their own.
//
// The kernel builds a handler's frame just below the stack pointer. In native code that is in a
// fiber, a small block of the heap with live slots below it. So the thread gets an alternate
// stack, and every handler, whoever installs it, must be marked to run there.
#pragma once

// Gives this thread an alternate stack unless it has one, and marks the handlers that exist.
// The result is for `signal_stack_close`.
void *signal_stack_open(void);
void signal_stack_close(void *stack);

// Marks the handlers that have been installed since. It takes a system call for each signal.
void signal_stack_adopt_handlers(void);

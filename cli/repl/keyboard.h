// keyboard.h: waiting for input and for the terminal's signals at once, so that none is missed.
#pragma once

#include "support/base.h"

typedef struct {
    int signals; // a file descriptor
} Keyboard;

// From here on Ctrl-C is an event, except between `keyboard_release` and `keyboard_hold`, where it
// ends the process. Returns false, with `errno` set, if the system refuses.
bool keyboard_open(Keyboard *keyboard);
void keyboard_release(void);
void keyboard_hold(void);

typedef enum { EVENT_READABLE, EVENT_INTERRUPT, EVENT_RESIZE, EVENT_CONTINUE } KeyboardEvent;

// Waits for a signal, or until `file` can be read or has ended.
KeyboardEvent keyboard_wait(const Keyboard *keyboard, int file);

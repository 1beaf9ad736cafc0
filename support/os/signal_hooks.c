// signal_hooks.c: stands in for the C library's ways to install a signal handler, and marks each
// handler to run on the alternate stack (signal_stack.h).
//
// A library or a profiler can install one at any time, from any thread, so it must be marked as it
// goes in. An executable's definitions come first when libraries are linked, so only `hvm` links
// this file. glibc exports its `sigaction` under a second name, which needs no look-up and so is
// safe to call from a handler.
#include <signal.h>
#include <stddef.h>

#ifdef __GLIBC__

int libc_sigaction(int number, const struct sigaction *action,
                   struct sigaction *old) __asm__("__sigaction");

int hooked_sigaction(int number, const struct sigaction *action,
                     struct sigaction *old) __asm__("sigaction");
sighandler_t hooked_signal(int number, sighandler_t handler) __asm__("signal");
// What `signal` means in a library that was compiled as strict ISO C.
sighandler_t hooked_iso_signal(int number, sighandler_t handler) __asm__("__sysv_signal");

int hooked_sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    if (!action) return libc_sigaction(number, NULL, old);
    struct sigaction marked = *action;
    marked.sa_flags |= SA_ONSTACK;
    return libc_sigaction(number, &marked, old);
}

static sighandler_t install(int number, sighandler_t handler, unsigned flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)flags}, old;
    return hooked_sigaction(number, &action, &old) == 0 ? old.sa_handler : SIG_ERR;
}

sighandler_t hooked_signal(int number, sighandler_t handler) {
    return install(number, handler, SA_RESTART);
}

sighandler_t hooked_iso_signal(int number, sighandler_t handler) {
    return install(number, handler, SA_RESETHAND | SA_NODEFER);
}

#endif

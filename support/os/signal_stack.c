#include "support/os/signal_stack.h"

#include <signal.h>
#include <sys/mman.h>

#include "support/base.h"

// A handler may have been written for a thread's ordinary stack. Only touched pages cost memory.
enum { STACK_BYTES = 1 << 20 };

void signal_stack_adopt_handlers(void) {
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) != 0 || action.sa_flags & SA_ONSTACK) continue;
        if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) continue;
        action.sa_flags |= SA_ONSTACK;
        sigaction(number, &action, NULL);
    }
}

void *signal_stack_open(void) {
    signal_stack_adopt_handlers();
    stack_t old;
    if (sigaltstack(NULL, &old) == 0 && !(old.ss_flags & SS_DISABLE)) return NULL;
    void *stack =
        mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (stack == MAP_FAILED) checked_memory(NULL);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = STACK_BYTES}, NULL);
    return stack;
}

// A library may have installed a stack of its own meanwhile, and may put this one back later.
void signal_stack_close(void *stack) {
    stack_t now;
    if (!stack || sigaltstack(NULL, &now) != 0 || now.ss_sp != stack) return;
    sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    munmap(stack, STACK_BYTES);
}

#include "vm/native/x64/runtime_calls.h"

#include "vm/primitives/primitives.h"

void call_primitive(Translator *t, Primitive primitive, const int32_t *args, int32_t site) {
    load_integer(t->a, RCX, (int64_t)t->m->arguments);
    ARRAY_EACH (number, args, primitive_info[primitive].arity)
        store(t, mem(RCX, 8 * (int64_t)number_index), number);
    call_runtime(t, primitive_functions[primitive], site);
}

Label *failure_of(Translator *t, Primitive primitive) {
    Label *failure = begin_cold(t->a);
    call_primitive(t, primitive, (int32_t[]){word(t, 1), word(t, 2)}, word(t, 3));
    ASM_BARE(t->a, UD2);
    end_cold(t->a);
    return failure;
}

void count_statistic(Translator *t, Arg counter, Arg amount) {
    if (t->m->runtime.options.wants_statistics) ASM(t->a, ADD, counter, amount);
}

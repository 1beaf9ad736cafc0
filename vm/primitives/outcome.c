#include "vm/primitives/outcome.h"

#include <errno.h>

#include "support/c_locale.h"
#include "vm/primitives/values.h"

const char *error_reason(int error) {
    switch (error) {
    case ERROR_CLOSED: return "the file is closed";
    case ERROR_NUL_IN_PATH: return "the path holds a NUL byte";
    case ERROR_NOT_AN_ADDRESS: return "it is no numeric address or localhost with a valid port";
    default: return c_strerror(error);
    }
}

static const char *error_code(int error) {
    if (error == ERROR_CLOSED) error = EBADF;
    if (error == ERROR_NUL_IN_PATH || error == ERROR_NOT_AN_ADDRESS) error = EINVAL;
    const char *name = strerrorname_np(error);
    return name ? name : "UNKNOWN";
}

Value outcome_success(Runtime *runtime, Value result) {
    return value_construct(runtime, TAG_RIGHT, &result, 1);
}

Value outcome_of(Runtime *runtime, int error, const char *action, Subject subject, Value result) {
    if (!error) return outcome_success(runtime, result);
    value_drop(&runtime->heap, result);
    Value fields[] = {
        value_of_text(runtime, action),
        string_from(&runtime->heap, subject.bytes, subject.length),
        value_of_text(runtime, error_code(error)),
        value_of_text(runtime, error_reason(error)),
    };
    Value failure = value_construct(runtime, TAG_RECORD, fields, COUNT_OF(fields));
    return value_construct(runtime, TAG_LEFT, &failure, 1);
}

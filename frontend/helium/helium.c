#include "frontend/helium/helium.h"

#include <string.h>

#include "frontend/helium/check/modules.h"
#include "frontend/helium/core/lower.h"

// Parameters that share an annotation, as in `(A B : T)`, each report what is wrong with it.
static void drop_repeated_diagnostics(Diagnostics *diagnostics) {
    uint32_t kept = 0;
    vec_each (diagnostic, &diagnostics->reported) {
        const Diagnostic *previous = kept > 0 ? &diagnostics->reported.items[kept - 1] : NULL;
        if (previous && previous->span.start == diagnostic.span.start &&
            strcmp(previous->text, diagnostic.text) == 0)
            diagnostics->error_count -= diagnostic.severity == SEVERITY_ERROR;
        else
            diagnostics->reported.items[kept++] = diagnostic;
    }
    diagnostics->reported.count = kept;
}

bool helium_compile(FrontendContext *context, const Source *source, IrProgram *program) {
    ModuleGraph graph = {0};
    if (!load_modules(context, source, &graph)) return false;
    Core *core = check_modules(context, &graph);
    drop_repeated_diagnostics(context->diagnostics);
    return core && (!program || core_lower(context->arena, context->diagnostics, core, program));
}

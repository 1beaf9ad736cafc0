#include "frontend/helium/helium.h"

#include "frontend/helium/check/linker.h"
#include "frontend/helium/core/lower.h"

bool helium_compile(FrontendContext *context, const Source *source, IrProgram *program) {
    ModuleGraph graph = {0};
    if (!he_load_modules(context, source, &graph)) return false;
    Core *core = he_link_program(context, &graph);
    return core && (!program || core_lower(context->arena, context->diagnostics, core, program));
}

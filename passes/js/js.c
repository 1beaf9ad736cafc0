#include "passes/js/js.h"

#include "passes/js/functions.h"

static void write_data(JsScript *js) {
    for (uint32_t i = 0; i < js->program->global_count; i++) js_line(js, "let global$$$%u = 0;", i);
    if (js->definitions.count > JS_MOST_LOCALS) js_line(js, "const data$$$ = [];");
    vec_each (definition, &js->definitions) js_line(js, "%s", definition);
    js_line(js, "const sites = [");
    vec_each (site, &js->sites) js_line(js, "  %s,", site);
    js_line(js, "];");
}

bool js_emit(IrProgram *program, Diagnostics *diagnostics, FILE *out) {
    uint32_t error_count = diagnostics->error_count;
    JsScript js;
    js_script_init(&js, program, diagnostics, out);
    bool captures = js_style_of(js.styles, program->main).captures;
    const char *main = js_function(&js, program->main, captures ? JS_CPS : JS_DIRECT);

    fprintf(out, "// Compiled by hvmc %s.\n(() => {\n\"use strict\";\n\n%s\n", HVM_VERSION,
            js_runtime);
    js_write_functions(&js);
    write_data(&js);
    js_line(&js,
            captures ? "runProgram(() => trampoline(%s, []));"
                     : "runProgram(() => %s(STACK_WORDS));",
            main);
    js_line(&js, "})();");
    arena_free(&js.arena);
    return diagnostics->error_count == error_count;
}

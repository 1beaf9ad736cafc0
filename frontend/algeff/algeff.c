#include "frontend/algeff/algeff.h"

#include "frontend/algeff/infer.h"
#include "frontend/algeff/lower.h"
#include "frontend/algeff/parser.h"
#include "frontend/algeff/reduce.h"

static Term *checked_term(FrontendContext *context, const Source *source) {
    Term *term = algeff_parse(context, source);
    return term && algeff_infer(context, term) ? term : NULL;
}

bool algeff_compile(FrontendContext *context, const Source *source, IrProgram *program) {
    const Term *term = checked_term(context, source);
    if (term && program) algeff_lower(term, program);
    return term != NULL;
}

bool algeff_print_reductions(FrontendContext *context, const Source *source, uint64_t limit,
                             FILE *out) {
    Term *term = checked_term(context, source);
    return term && algeff_reduce(context, term, limit, out);
}

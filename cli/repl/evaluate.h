// evaluate.h: compiles a session's commands, runs them on one machine and prints their answers.
#pragma once

#include "cli/driver.h"
#include "frontend/session.h"
#include "vm/run.h"

typedef struct {
    Compilation *compilation;
    FrontendContext context;
    const SessionLanguage *language;
    Session *session;
    Engine *engine;
    Machine machine;
    uint32_t command_count; // names the sources of commands
} Evaluator;

// What is to become of a command. After VERDICT_UNDO the evaluator is spoilt.
typedef enum { VERDICT_KEEP, VERDICT_UNDO, VERDICT_QUIT } Verdict;

// Loads the language's library. Returns STATUS_OK, or an exit status after printing why not.
int evaluator_open(Evaluator *e, Compilation *c, const SessionLanguage *language, Engine *engine,
                   const RunOptions *options);
int evaluator_close(Evaluator *e); // gives the exit status

Verdict evaluate_text(Evaluator *e, const char *text);
Verdict evaluate_file(Evaluator *e, const char *path);
Verdict evaluate_type(Evaluator *e, const char *expression);

// Empties the buffers of the program's files, so that another process can go on with them.
void evaluator_flush(Evaluator *e);

// Whether an answer was lost, or nobody reads them any more. Closing then gives a failure.
bool evaluator_cannot_answer(const Evaluator *e);

// Whether the command needs more lines.
bool evaluator_is_incomplete(const Evaluator *e, const char *text);

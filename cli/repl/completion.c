#include "cli/repl/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/repl/directives.h"

typedef struct {
    Arena *arena;
    const char *stem;
    Completions found;
} Search;

static bool fits(const Search *s, const char *word) {
    return strncmp(word, s->stem, strlen(s->stem)) == 0;
}

static void offer(Search *s, const char *word, const char *suffix) {
    if (fits(s, word))
        vec_push(s->arena, &s->found.words, arena_printf(s->arena, "%s%s", word, suffix));
}

static void offer_files(Search *s, const char *path) {
    s->stem = basename(path);
    const char *directory = arena_printf(s->arena, "%.*s.", (int)(s->stem - path), path);
    DIR *entries = opendir(directory);
    if (!entries) return;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (!fits(s, entry->d_name) || (*entry->d_name == '.' && *s->stem != '.')) continue;
        struct stat status;
        bool is_directory =
            fstatat(dirfd(entries), entry->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode);
        offer(s, entry->d_name, is_directory ? "/" : "");
    }
    closedir(entries);
}

static void offer_names(Search *s, const Evaluator *e, const char *line) {
    s->stem = line + strlen(line);
    while (s->stem > line && is_in_name(s->stem[-1])) s->stem--;
    const char *start = s->stem;
    while (start > line && (is_in_name(start[-1]) || start[-1] == '.')) start--;
    start += strspn(start, "."); // the end of an operator
    const char *qualifier = arena_printf(s->arena, "%.*s", (int)(s->stem - start), start);
    SessionNames names = e->language->names(e->session, qualifier);
    vec_each (name, &names)
        if (is_in_name(*name->text)) offer(s, name->text, "");
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void sort_without_repeats(Completions *found) {
    if (found->words.count == 0) return;
    const char **words = found->words.items;
    qsort(words, found->words.count, sizeof *words, by_text);
    uint32_t kept = 0;
    vec_each (word, &found->words)
        if (kept == 0 || strcmp(words[kept - 1], word) != 0) words[kept++] = word;
    found->words.count = kept;
}

Completions complete(Arena *arena, const Evaluator *e, const char *line) {
    Search s = {arena, .stem = skip_blanks(line)};
    const char *operand;
    if (*s.stem == ':' && !strchr(s.stem, ' '))
        ARRAY_EACH (name, directive_names, DIRECTIVE_COUNT) offer(&s, name, " ");
    else if (directive_parse(line, &operand) == DIRECTIVE_LOAD)
        offer_files(&s, operand);
    else
        offer_names(&s, e, line);
    s.found.typed = strlen(s.stem);
    sort_without_repeats(&s.found);
    return s.found;
}

#include "frontend/frontend.h"

#include <string.h>

const LibraryFile *frontend_library_file(const FrontendContext *context, const char *path) {
    for (const LibraryFile *file = context->library; file && file->path; file++)
        if (strcmp(file->path, path) == 0) return file;
    return NULL;
}

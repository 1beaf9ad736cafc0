#include "support/escape.h"

void print_quoted(FILE *out, const char *bytes, size_t length) {
    fputc('"', out);
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte == '\n')
            fputs("\\n", out);
        else if (byte == '"' || byte == '\\')
            fprintf(out, "\\%c", byte);
        else
            fprintf(out, byte < ' ' || byte == 0x7F ? "\\x%02x" : "%c", byte);
    }
    fputc('"', out);
}

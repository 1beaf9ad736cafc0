// primitives.h: the one table of primitive operations, shared by the compiler and the VM.
#pragma once

#include "support/base.h"

// What running a primitive can do besides giving its result.
typedef enum {
    EFFECT_NONE,  // total and silent: it may be moved, repeated or dropped
    EFFECT_FAILS, // stops the program on some arguments
    EFFECT_IO,
    EFFECT_STOPS, // never returns
} PrimitiveEffect;

// Columns: name, `extern` name, parameters, result, effect. One letter describes a value:
//     i  an integer, character or other immediate      f  an unboxed float
//     b  any value, borrowed                           o  any value, owned
//     p  an owned pointer (results only)
//
// `primitive_compute` defines these.
#define INTEGER_PRIMITIVES(X)                                                                      \
    X(ADD, "helium_addInt", "ii", 'i', NONE)                                                       \
    X(SUB, "helium_subInt", "ii", 'i', NONE)                                                       \
    X(MUL, "helium_mulInt", "ii", 'i', NONE)                                                       \
    X(DIV, "helium_divInt", "ii", 'i', FAILS)                                                      \
    X(MOD, "helium_modInt", "ii", 'i', FAILS)                                                      \
    X(AND, "helium_andInt", "ii", 'i', NONE)                                                       \
    X(OR, "helium_orInt", "ii", 'i', NONE)                                                         \
    X(XOR, "helium_xorInt", "ii", 'i', NONE)                                                       \
    X(LSL, "helium_lslInt", "ii", 'i', NONE)                                                       \
    X(LSR, "helium_lsrInt", "ii", 'i', NONE)                                                       \
    X(ASR, "helium_asrInt", "ii", 'i', NONE)                                                       \
    X(NEG, "helium_negInt", "i", 'i', NONE)                                                        \
    X(NOT, "helium_notInt", "i", 'i', NONE)                                                        \
    X(EQ, "helium_eqInt", "ii", 'i', NONE)                                                         \
    X(NE, "helium_neqInt", "ii", 'i', NONE)                                                        \
    X(LT, "helium_ltInt", "ii", 'i', NONE)                                                         \
    X(GE, "helium_geInt", "ii", 'i', NONE)                                                         \
    X(GT, "helium_gtInt", "ii", 'i', NONE)                                                         \
    X(LE, "helium_leInt", "ii", 'i', NONE)                                                         \
    X(BOOL_AND, "hvm_andBool", "ii", 'i', NONE)                                                    \
    X(BOOL_OR, "hvm_orBool", "ii", 'i', NONE)                                                      \
    X(BOOL_NOT, "hvm_notBool", "i", 'i', NONE)                                                     \
    X(CHAR_CODE, "helium_charCode", "i", 'i', NONE)

// The engines have instructions for these too.
#define INLINE_PRIMITIVES(X)                                                                       \
    X(BOX_FLOAT, NULL, "f", 'o', NONE)                                                             \
    X(UNBOX_FLOAT, NULL, "b", 'f', NONE)                                                           \
    X(FLOAT_ADD, "hvm_addFloat", "ff", 'f', NONE)                                                  \
    X(FLOAT_SUB, "hvm_subFloat", "ff", 'f', NONE)                                                  \
    X(FLOAT_MUL, "hvm_mulFloat", "ff", 'f', NONE)                                                  \
    X(FLOAT_DIV, "hvm_divFloat", "ff", 'f', NONE)                                                  \
    X(FLOAT_SQRT, "hvm_sqrtFloat", "f", 'f', NONE)                                                 \
    X(FLOAT_EQ, "hvm_eqFloat", "ff", 'i', NONE)                                                    \
    X(FLOAT_LT, "hvm_ltFloat", "ff", 'i', NONE)                                                    \
    X(FLOAT_LE, "hvm_leFloat", "ff", 'i', NONE)                                                    \
    X(FLOAT_OF_INT, "hvm_floatOfInt", "i", 'f', NONE)                                              \
    X(STRING_LENGTH, "helium_lengthStr", "b", 'i', NONE)                                           \
    X(STRING_GET, "helium_indexStr", "bi", 'i', FAILS)                                             \
    X(ARRAY_LENGTH, "hvm_lengthArray", "b", 'i', NONE)                                             \
    X(ARRAY_GET, "hvm_getArray", "bi", 'o', FAILS)                                                 \
    X(ARRAY_PEEK, NULL, "bi", 'o', NONE)                                                           \
    X(CHECK_INDEX, NULL, "ii", 'i', FAILS)                                                         \
    X(ARRAY_SET, "hvm_setArray", "oio", 'p', FAILS)

// The engines call a C function for these. Bytecode names them by `extern` name, so rows may be
// added anywhere. A name with a space is only for the compiler and its library.
#define CALLED_PRIMITIVES(X)                                                                       \
    X(CHAR_OF_CODE, "helium_charChr", "i", 'i', FAILS)                                             \
    X(CHECKED_MUL, "hvm_checkedMulInt", "ii", 'i', FAILS)                                          \
    X(STRING_OF_INT, "helium_string_of_int", "i", 'p', NONE)                                       \
    X(STRING_APPEND, "helium_appendStr", "ob", 'p', NONE)                                          \
    X(STRING_EMPTY, "hvm_emptyStr", "i", 'p', NONE)                                                \
    X(STRING_PUSH, "hvm_pushStr", "oi", 'p', NONE)                                                 \
    X(STRING_LOWER, "hvm_lowerStr", "o", 'p', NONE)                                                \
    X(STRING_UPPER, "hvm_upperStr", "o", 'p', NONE)                                                \
    X(STRING_SLICE, "helium_substringStr", "bii", 'p', FAILS)                                      \
    X(STRING_GET_SWAPPED, "helium_stringGet", "ib", 'i', FAILS)                                    \
    X(STRING_COMPARE, "helium_rawCompareStr", "bb", 'i', NONE)                                     \
    X(STRING_SEARCH, "hvm_searchStr", "bbi", 'i', NONE)                                            \
    X(STRING_REPEAT, "helium_stringRepeat", "ii", 'p', FAILS)                                      \
    X(FLOAT_EXP, "hvm_expFloat", "f", 'f', NONE)                                                   \
    X(FLOAT_LOG, "hvm_logFloat", "f", 'f', NONE)                                                   \
    X(FLOAT_POW, "hvm_powFloat", "ff", 'f', NONE)                                                  \
    X(FLOAT_SIN, "hvm_sinFloat", "f", 'f', NONE)                                                   \
    X(FLOAT_COS, "hvm_cosFloat", "f", 'f', NONE)                                                   \
    X(FLOAT_TAN, "hvm_tanFloat", "f", 'f', NONE)                                                   \
    X(FLOAT_EXPM1, "hvm_expm1Float", "f", 'f', NONE)                                               \
    X(FLOAT_LOG1P, "hvm_log1pFloat", "f", 'f', NONE)                                               \
    X(FLOAT_ASIN, "hvm_asinFloat", "f", 'f', NONE)                                                 \
    X(FLOAT_ACOS, "hvm_acosFloat", "f", 'f', NONE)                                                 \
    X(FLOAT_ATAN, "hvm_atanFloat", "f", 'f', NONE)                                                 \
    X(FLOAT_ATAN2, "hvm_atan2Float", "ff", 'f', NONE)                                              \
    X(FLOAT_FLOOR, "hvm_floorFloat", "f", 'f', NONE)                                               \
    X(FLOAT_ROUND, "hvm_roundFloat", "f", 'f', NONE)                                               \
    X(INT_OF_FLOAT, "hvm_intOfFloat", "f", 'i', FAILS)                                             \
    X(FLOAT_OF_STRING, "hvm_floatOfString", "b", 'f', NONE)                                        \
    X(STRING_OF_FLOAT, "hvm_stringOfFloat", "f", 'p', NONE)                                        \
    X(FLOAT_FORMAT, "hvm_formatFloat", "if", 'p', NONE)                                            \
    X(FLOAT_SIGNIFICANT, "hvm_significantFloat", "if", 'p', NONE)                                  \
    X(COMPARE, "hvm_compare", "bb", 'i', NONE)                                                     \
    X(HASH_INT, "hvm_hashInt", "i", 'i', NONE)                                                     \
    X(HASH_FLOAT, "hvm_hashFloat", "f", 'i', NONE)                                                 \
    X(HASH_STRING, "hvm_hashStr", "b", 'i', NONE)                                                  \
    X(ARRAY_EMPTY, "hvm_emptyArray", "", 'p', NONE)                                                \
    X(ARRAY_MAKE, "hvm_makeArray", "ib", 'p', FAILS)                                               \
    X(ARRAY_PUSH, "hvm_pushArray", "oo", 'p', NONE)                                                \
    X(ARRAY_APPEND, "hvm_appendArray", "ob", 'p', NONE)                                            \
    X(ARRAY_SLICE, "hvm_sliceArray", "oii", 'p', FAILS)                                            \
    X(READ_INT, "helium_readInt", "i", 'i', IO)                                                    \
    X(READ_LINE, "helium_readLine", "i", 'p', IO)                                                  \
    X(PRINT_INT, "helium_printInt", "i", 'i', IO)                                                  \
    X(PRINT_STRING, "helium_printStr", "b", 'i', IO)                                               \
    X(STDIN, "helium_stdin", "", 'p', NONE)                                                        \
    X(STDOUT, "helium_stdout", "", 'p', NONE)                                                      \
    X(STDERR, "helium_stderr", "", 'p', NONE)                                                      \
    X(OPEN_IN, "helium_openIn", "b", 'p', IO)                                                      \
    X(OPEN_OUT, "helium_openOut", "b", 'p', IO)                                                    \
    X(OPEN_APPEND, "hvm_openAppend", "b", 'p', IO)                                                 \
    X(CLOSE_IN, "helium_closeIn", "b", 'i', IO)                                                    \
    X(CLOSE_OUT, "helium_closeOut", "b", 'i', IO)                                                  \
    X(INPUT, "helium_input", "bi", 'p', IO)                                                        \
    X(OUTPUT, "helium_outputString", "bb", 'i', IO)                                                \
    X(FLUSH, "hvm_flush", "i", 'i', IO)                                                            \
    X(FILE_OPEN_IN, "hvm_fileOpenIn", "b", 'p', IO)                                                \
    X(FILE_OPEN_OUT, "hvm_fileOpenOut", "b", 'p', IO)                                              \
    X(FILE_OPEN_APPEND, "hvm_fileOpenAppend", "b", 'p', IO)                                        \
    X(FILE_INPUT, "hvm_fileInput", "bi", 'p', IO)                                                  \
    X(FILE_INPUT_LINE, "hvm_fileInputLine", "b", 'p', IO)                                          \
    X(FILE_OUTPUT, "hvm_fileOutput", "bb", 'p', IO)                                                \
    X(FILE_FLUSH, "hvm_fileFlush", "b", 'p', IO)                                                   \
    X(FILE_CLOSE, "hvm_fileClose", "b", 'p', IO)                                                   \
    X(FILE_REPLACE, "hvm_fileReplace", "bb", 'p', IO)                                              \
    X(FILE_REPLACE_SYNCED, "hvm_fileReplaceSynced", "bb", 'p', IO)                                 \
    X(FILE_KIND, "hvm_fileKind", "bi", 'p', IO)                                                    \
    X(FILE_REMOVE, "hvm_fileRemove", "b", 'p', IO)                                                 \
    X(FILE_RENAME, "hvm_fileRename", "bb", 'p', IO)                                                \
    X(DIRECTORY_LIST, "hvm_listDirectory", "b", 'p', IO)                                           \
    X(DIRECTORY_MAKE, "hvm_makeDirectory", "b", 'p', IO)                                           \
    X(ENVIRONMENT, "hvm_environment", "i", 'o', IO)                                                \
    X(WALL_CLOCK, "hvm_wallClock", "i", 'f', IO)                                                   \
    X(MONOTONIC_CLOCK, "hvm_monotonicClock", "i", 'f', IO)                                         \
    X(RANDOM_BELOW, "hvm_randomBelow", "i", 'i', IO)                                               \
    X(ARGUMENTS, "helium_getArgs", "i", 'o', NONE)                                                 \
    X(RING_NEW, "hvm_newRing", "i", 'p', IO)                                                       \
    X(RING_TAKE_DROPPED, "hvm_takeDroppedKey", "b", 'i', IO)                                       \
    X(RING_RECYCLE, "hvm_recycleDroppedKey", "b", 'i', IO)                                         \
    X(KEY_NEW, "hvm_newKey", "b", 'p', IO)                                                         \
    X(KEY_NUMBER, "hvm_keyNumber", "bb", 'i', IO)                                                  \
    X(EXCHANGE_KEPT, "hvm_exchangeKept", "o", 'o', IO)                                             \
    X(CALL_C, "hvm call C", "bb", 'o', IO)                                                         \
    X(POSITION, "hvm position", "", 'i', IO)                                                       \
    X(DETACH, "hvm detach", "o", 'p', IO)                                                          \
    X(FORGET, "hvm forget", "ii", 'i', IO)                                                         \
    X(COERCE, "hvm coerce", "o", 'o', NONE)                                                        \
    X(KEEP, "hvm keep", "o", 'i', IO)                                                              \
    X(KEPT, "hvm kept", "i", 'o', NONE)                                                            \
    X(PARK, "hvm park", "o", 'i', STOPS)                                                           \
    X(EXIT, "helium_exit", "i", 'i', STOPS)                                                        \
    X(EXIT_WITH_BACKTRACE, "hvm_exitWithBacktrace", "i", 'i', STOPS)                               \
    X(FAIL, "hvm_fail", "b", 'i', STOPS)                                                           \
    X(RAISE, "hvm_runtimeError", "b", 'i', STOPS)                                                  \
    X(ASSERT_FALSE, "helium_assertFalse", "b", 'i', STOPS)

// These are called too, and fail in a build without libuv.
#define EVENT_PRIMITIVES(X)                                                                        \
    X(LOOP_TIME, "hvm_loopTime", "i", 'i', IO)                                                     \
    X(INBOX_NEW, "hvm_newInbox", "i", 'p', IO)                                                     \
    X(INBOX_COLLECT, "hvm_collectInbox", "bi", 'o', IO)                                            \
    X(INBOX_COLLECTIONS, "hvm_inboxCollections", "b", 'i', IO)                                     \
    X(WATCH_TIME, "hvm_watchTime", "bii", 'p', IO)                                                 \
    X(WATCH_SOCKET, "hvm_watchSocket", "bibi", 'p', IO)                                            \
    X(WATCH_KEEP, "hvm_keepWatch", "b", 'i', IO)                                                   \
    X(SOCKET_LISTEN, "hvm_listenSocket", "bi", 'o', IO)                                            \
    X(SOCKET_CONNECT, "hvm_connectSocket", "bi", 'o', IO)                                          \
    X(SOCKET_CONNECTED, "hvm_socketConnected", "b", 'o', IO)                                       \
    X(SOCKET_PORT, "hvm_socketPort", "b", 'o', IO)                                                 \
    X(SOCKET_ACCEPT, "hvm_acceptSocket", "b", 'o', IO)                                             \
    X(SOCKET_READ, "hvm_readSocket", "b", 'o', IO)                                                 \
    X(SOCKET_WRITE, "hvm_writeSocket", "bbi", 'o', IO)                                             \
    X(SOCKET_SHUTDOWN, "hvm_shutdownSocket", "b", 'o', IO)                                         \
    X(SOCKET_DEADLINE, "hvm_setSocketDeadline", "bi", 'i', IO)                                     \
    X(SOCKET_CLOSE, "hvm_closeSocket", "b", 'i', IO)                                               \
    X(SOCKET_REASON, "hvm_socketReason", "i", 'p', IO)                                             \
    X(SOCKET_ERROR, "hvm_socketError", "i", 'p', IO)

#define PRIMITIVES(X)                                                                              \
    INTEGER_PRIMITIVES(X) INLINE_PRIMITIVES(X) CALLED_PRIMITIVES(X) EVENT_PRIMITIVES(X)

#define AS_ENUM(name, ...) PRIM_##name,
typedef enum { PRIMITIVES(AS_ENUM) PRIM_COUNT } Primitive;
#undef AS_ENUM

enum { PRIMITIVE_MAX_ARITY = 4 };

typedef struct {
    const char *name;
    const char *extern_name; // NULL if programs cannot name it
    const char *parameters;
    uint32_t arity;
    char result;
    PrimitiveEffect effect;
} PrimitiveInfo;

extern const PrimitiveInfo primitive_info[PRIM_COUNT];

// Returns PRIM_COUNT if no primitive has that `extern` name.
Primitive primitive_find(const char *extern_name);

// Computes an integer primitive on 63-bit operands; a unary one ignores `right`. This defines the
// language's arithmetic. Returns false for any other primitive, and for a zero divisor.
bool primitive_compute(Primitive primitive, int64_t left, int64_t right, int64_t *result);

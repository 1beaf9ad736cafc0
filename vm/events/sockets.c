// sockets.c: TCP without blocking. An attempt gives `Some` result, or `None` and a reason for
// SOCKET_ERROR to tell, which may be only that it should be made again after a watch has fired.
//
// Nothing is buffered here, so no write can fail unseen. An exchange of messages costs one read and
// one write: a socket stays registered with the loop until it has an event that nobody watches for.
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "vm/events/loop.h"
#include "vm/primitives/outcome.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

enum { LARGEST_READ = 1 << 16, LONGEST_STREAK = 64 };

typedef struct {
    Resource resource;
    EventLoop *loop;
    int descriptor;  // -1 once closed
    int interest;    // the events that `poll` is started for
    int streak;      // attempts since the last event
    bool is_drained; // the last read took all that there was
    uv_poll_t *poll; // made for the first watch
    Watch *readers, *writers;
    int64_t deadline;
    Timer timer; // due at the deadline or before it, so that putting that off costs nothing
} Socket;

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

static Socket *as_socket(Value value) { return (Socket *)as_object(value); }

// Having to try again is no failure.
static Value refuse(Runtime *runtime, int error) {
    loop_of(runtime)->socket_error = error == EAGAIN ? 0 : error;
    return VALUE_NONE;
}

// An outcome, with neither action nor subject.
PRIMITIVE(SOCKET_ERROR) {
    return outcome_of(runtime, loop_of(runtime)->socket_error, "", (Subject){"", 0}, VALUE_UNIT);
}

// For Eff, which has no type for an outcome: the reason alone, or "".
PRIMITIVE(SOCKET_REASON) {
    int error = loop_of(runtime)->socket_error;
    return value_of_text(runtime, error ? error_reason(error) : "");
}

static void wake_all(Socket *socket) {
    watch_fire_all(&socket->readers);
    watch_fire_all(&socket->writers);
}

static void close_socket(__attribute__((unused)) Runtime *runtime, Resource *resource) {
    Socket *socket = (Socket *)resource;
    if (socket->descriptor < 0) return;
    wake_all(socket);
    timers_stop(&socket->loop->timers, &socket->timer);
    if (socket->poll) loop_discard((uv_handle_t *)socket->poll);
    close(socket->descriptor);
    socket->descriptor = -1;
}

PRIMITIVE(SOCKET_CLOSE) {
    close_socket(runtime, &as_socket(args[0])->resource);
    return VALUE_UNIT;
}

// Why the socket is of no use, or 0.
static int fault_of(const Socket *socket) {
    if (socket->descriptor < 0) return EBADF;
    return socket->deadline != NEVER && socket->deadline <= loop_now() ? ETIMEDOUT : 0;
}

// Why not to make an attempt, or 0. A peer that is always ready must not keep others waiting.
static int obstacle_to_attempt(Socket *socket) {
    int fault = fault_of(socket);
    if (fault || ++socket->streak <= LONGEST_STREAK) return fault;
    socket->streak = 0;
    return EAGAIN;
}

static void check_deadline(Timer *timer) {
    Socket *socket = OWNER_OF(timer, Socket, timer);
    if (fault_of(socket))
        wake_all(socket);
    else
        timers_start(&socket->loop->timers, timer, socket->deadline);
}

PRIMITIVE(SOCKET_DEADLINE) {
    Socket *socket = as_socket(args[0]);
    socket->deadline = as_int(args[1]);
    if (socket->descriptor >= 0)
        timers_start(&socket->loop->timers, &socket->timer, socket->deadline);
    return VALUE_UNIT;
}

static void on_event(uv_poll_t *poll, int status, int events);

static void set_interest(Socket *socket, int interest) {
    if (interest != socket->interest) uv_poll_start(socket->poll, interest, on_event);
    socket->interest = interest;
}

static void on_event(uv_poll_t *poll, int status, int events) {
    Socket *socket = poll->data;
    socket->streak = 0;
    socket->is_drained = false;
    if (status < 0) { // libuv has stopped polling, and the next attempt learns the reason
        socket->interest = 0;
        wake_all(socket);
        return;
    }
    int watched = (socket->readers ? UV_READABLE : 0) | (socket->writers ? UV_WRITABLE : 0);
    set_interest(socket, socket->interest & ~(events & ~watched));
    if (events & UV_READABLE) watch_fire_all(&socket->readers);
    if (events & UV_WRITABLE) watch_fire_all(&socket->writers);
}

static void start_polling(Runtime *runtime, Socket *socket, int event) {
    if (!socket->poll) {
        uv_poll_t *poll = checked_memory(malloc(sizeof *poll));
        int status = uv_poll_init_socket(&socket->loop->uv, poll, socket->descriptor);
        if (status != 0) {
            free(poll);
            runtime_fail(runtime, "cannot watch a socket: %s", uv_strerror(status));
        }
        poll->data = socket;
        socket->poll = poll;
    }
    set_interest(socket, socket->interest | event);
}

PRIMITIVE(WATCH_SOCKET) {
    Socket *socket = as_socket(args[2]);
    bool is_writer = as_int(args[3]);
    Watch **list = is_writer ? &socket->writers : &socket->readers;
    Value watch = watch_new(runtime, args[0], args[1], args[2], list);
    if (fault_of(socket))
        watch_fire_all(list);
    else
        start_polling(runtime, socket, is_writer ? UV_WRITABLE : UV_READABLE);
    return watch;
}

static Value some_socket(Runtime *runtime, int descriptor) {
    Socket *socket = resource_new(runtime, sizeof *socket, close_socket);
    socket->loop = loop_of(runtime);
    socket->descriptor = descriptor;
    socket->deadline = NEVER;
    socket->timer.expire = check_deadline;
    return value_some(runtime, from_object(socket));
}

// Names are not looked up, since that would block every thread.
static bool parse_address(const String *host, int64_t port, Address *address) {
    char text[128] = {0};
    if (port < 0 || port > UINT16_MAX) return false;
    if (host->length >= sizeof text || memchr(host->bytes, 0, host->length)) return false;
    memcpy(text, host->bytes, host->length);
    const char *numeric = strcmp(text, "localhost") == 0 ? "127.0.0.1" : text;
    return uv_ip4_addr(numeric, (int)port, &address->v4) == 0 ||
           uv_ip6_addr(numeric, (int)port, &address->v6) == 0;
}

static bool enable(int descriptor, int level, int option) {
    return setsockopt(descriptor, level, option, &(int){1}, sizeof(int)) == 0;
}

static bool start_listening(int descriptor, const Address *address) {
    return enable(descriptor, SOL_SOCKET, SO_REUSEADDR) &&
           bind(descriptor, &address->any, sizeof *address) == 0 &&
           listen(descriptor, INT32_MAX) == 0; // as long a queue as the system allows
}

static bool start_connecting(int descriptor, const Address *address) {
    return connect(descriptor, &address->any, sizeof *address) == 0 || errno == EINPROGRESS;
}

// Accepted sockets inherit TCP_NODELAY.
static Value open_socket(Runtime *runtime, const Value *args, bool start(int, const Address *)) {
    loop_of(runtime);
    Address address = {0};
    if (!parse_address(as_string(args[0]), as_int(args[1]), &address))
        return refuse(runtime, ERROR_NOT_AN_ADDRESS);
    int descriptor = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0) return refuse(runtime, errno);
    if (enable(descriptor, IPPROTO_TCP, TCP_NODELAY) && start(descriptor, &address))
        return some_socket(runtime, descriptor);
    int error = errno == EAGAIN ? EADDRNOTAVAIL : errno; // there is no socket to watch
    close(descriptor);
    return refuse(runtime, error);
}

PRIMITIVE(SOCKET_LISTEN) { return open_socket(runtime, args, start_listening); }
PRIMITIVE(SOCKET_CONNECT) { return open_socket(runtime, args, start_connecting); }

PRIMITIVE(SOCKET_CONNECTED) {
    const Socket *socket = as_socket(args[0]);
    int error = fault_of(socket);
    if (!error)
        getsockopt(socket->descriptor, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    if (error) return refuse(runtime, error);
    Address peer;
    if (getpeername(socket->descriptor, &peer.any, &(socklen_t){sizeof peer}) != 0)
        return refuse(runtime, errno == ENOTCONN ? EAGAIN : errno);
    return value_some(runtime, VALUE_UNIT);
}

PRIMITIVE(SOCKET_PORT) {
    Address own = {0};
    if (getsockname(as_socket(args[0])->descriptor, &own.any, &(socklen_t){sizeof own}) != 0)
        return refuse(runtime, errno);
    uint16_t port = own.any.sa_family == AF_INET ? own.v4.sin_port : own.v6.sin6_port;
    return value_some(runtime, from_int(ntohs(port)));
}

// Linux reports the trouble of a waiting connection as a failure of `accept`, though the listener
// is sound. See accept(2).
static bool concerns_one_connection(int error) {
    static const int errors[] = {ECONNABORTED, EINTR,  ENETDOWN,     EPROTO,     ENOPROTOOPT,
                                 EHOSTDOWN,    ENONET, EHOSTUNREACH, EOPNOTSUPP, ENETUNREACH};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (errors[i] == error) return true;
    return false;
}

PRIMITIVE(SOCKET_ACCEPT) {
    Socket *listener = as_socket(args[0]);
    int obstacle = obstacle_to_attempt(listener);
    if (obstacle) return refuse(runtime, obstacle);
    int descriptor = accept4(listener->descriptor, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (descriptor < 0) return refuse(runtime, concerns_one_connection(errno) ? EAGAIN : errno);
    return some_socket(runtime, descriptor);
}

// The read after one that drained the socket would very likely find nothing, so it is not made.
PRIMITIVE(SOCKET_READ) {
    Socket *socket = as_socket(args[0]);
    int obstacle = obstacle_to_attempt(socket);
    if (!obstacle && socket->is_drained) obstacle = EAGAIN;
    socket->is_drained = false;
    if (obstacle) return refuse(runtime, obstacle);
    char buffer[LARGEST_READ];
    ssize_t length = recv(socket->descriptor, buffer, sizeof buffer, 0);
    if (length < 0) return refuse(runtime, errno);
    socket->is_drained = length > 0 && length < LARGEST_READ;
    return value_some(runtime, string_from(&runtime->heap, buffer, (size_t)length));
}

// Sends from an offset on, and gives the offset that it reached.
PRIMITIVE(SOCKET_WRITE) {
    Socket *socket = as_socket(args[0]);
    const String *text = as_string(args[1]);
    int64_t start = as_int(args[2]);
    int obstacle = (uint64_t)start > text->length ? EINVAL : obstacle_to_attempt(socket);
    if (obstacle) return refuse(runtime, obstacle);
    ssize_t sent =
        send(socket->descriptor, text->bytes + start, text->length - (size_t)start, MSG_NOSIGNAL);
    return sent < 0 ? refuse(runtime, errno) : value_some(runtime, from_int(start + sent));
}

PRIMITIVE(SOCKET_SHUTDOWN) {
    if (shutdown(as_socket(args[0])->descriptor, SHUT_WR) != 0) return refuse(runtime, errno);
    return value_some(runtime, VALUE_UNIT);
}

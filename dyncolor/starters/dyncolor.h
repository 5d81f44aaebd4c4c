/* dyncolor.h: a few C functions, or a C++ class, as a program that `dyncolor verify --cmd` checks.
 *
 * Include it in the one file that has main(). It needs C99 or C++11, and POSIX. MIT license.
 *
 *   int main(void) {                               int main() {
 *       struct dyncolor mine = {                       return dyncolor_serve<Mine>();
 *           .init = init, .insert = insert,        }
 *           .remove = erase, .color = color};
 *       return dyncolor_serve(&mine);
 *   }
 *
 * What your code prints goes to stderr, and rand() is seeded before each run. Your colors are read
 * only when the harness asks for them. For `dyncolor fuzz`, build with
 *
 *   gcc 12 or later:    -fsanitize-coverage=trace-pc,trace-cmp
 *   clang 13 or later:  -fsanitize-coverage=trace-pc-guard,trace-cmp
 *
 * Names that begin with `dyncolor_p_` are private.
 */
#ifndef DYNCOLOR_H
#define DYNCOLOR_H

#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Your functions. Leave out those that you lack. */
struct dyncolor {
    void (*init)(int n, int max_degree, int seed); /* begins a run on the vertices 0..n-1 */
    void (*destroy)(void);                         /* ends it: before the next, and at exit */
    void (*insert)(int u, int v);
    void (*remove)(int u, int v);    /* without it, edges are only inserted */
    int (*color)(int v);             /* this, */
    int (*edge_color)(int u, int v); /* or this, which is asked in both orientations */
    void (*add_vertex)(int v);       /* both or neither */
    void (*remove_vertex)(int v);    /* its edges go with it */
    long long (*probe_work)(void);   /* a running total of steps */
    int (*probe_check)(void);        /* your own invariant: 0 if it is broken */
    void (*set_label)(int v, const char *label); /* for a --problem that has labels */
};

/* For probe_check: unless the condition holds, return 0, and report it with its file and line. */
#define DYNCOLOR_REQUIRE(condition)                                     \
    do {                                                                \
        if (!(condition)) {                                             \
            dyncolor_p_complain(__FILE__, __LINE__, #condition);        \
            return 0;                                                   \
        }                                                               \
    } while (0)

#if defined(__has_attribute)
#if defined(__clang__) && __clang_major__ >= 13
#define DYNCOLOR_P_UNSEEN __attribute__((no_sanitize("coverage")))
#define DYNCOLOR_P_BARE \
    __attribute__((no_sanitize("coverage", "address", "memory", "thread", "undefined", "integer")))
#elif __has_attribute(no_sanitize_coverage)
#define DYNCOLOR_P_UNSEEN __attribute__((no_sanitize_coverage))
#define DYNCOLOR_P_BARE \
    __attribute__((no_sanitize_coverage, no_sanitize("address", "thread", "undefined")))
#endif
#endif
#ifndef DYNCOLOR_P_UNSEEN /* this compiler would have the coverage hooks call themselves */
#define DYNCOLOR_P_UNSEEN
#endif
#define DYNCOLOR_P DYNCOLOR_P_UNSEEN static inline

/* ---- Lines in and out. A pipe's worth of requests is read at once; printf would be too slow. */

static struct {
    int out;
    size_t start, end, written;
    char requests[1 << 16], replies[1 << 16];
} dyncolor_p_io;

DYNCOLOR_P void dyncolor_p_flush(void) {
    size_t done = 0;
    while (done < dyncolor_p_io.written) {
        size_t left = dyncolor_p_io.written - done;
        ssize_t count = write(dyncolor_p_io.out, dyncolor_p_io.replies + done, left);
        if (count < 0 && errno != EINTR) _exit(1); /* nobody is listening */
        if (count > 0) done += (size_t)count;
    }
    dyncolor_p_io.written = 0;
}

DYNCOLOR_P void dyncolor_p_put(const char *text) {
    for (; *text; text++) {
        if (dyncolor_p_io.written == sizeof dyncolor_p_io.replies) dyncolor_p_flush();
        dyncolor_p_io.replies[dyncolor_p_io.written++] = *text;
    }
}

DYNCOLOR_P void dyncolor_p_put_number(long long number) {
    char text[24], *first = text + sizeof text;
    unsigned long long rest = (unsigned long long)(number < 0 ? -(number + 1) : number);
    if (number < 0) rest++;
    *--first = '\0';
    *--first = ' ';
    do *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0) *--first = '-';
    dyncolor_p_put(first);
}

DYNCOLOR_P void dyncolor_p_end_reply(int updated) {
    size_t written = dyncolor_p_io.written;
    if (written && dyncolor_p_io.replies[written - 1] == ' ') dyncolor_p_io.written--;
    dyncolor_p_put("\n");
    /* After a crash, the first missing reply names the update. So one may wait only for the `diff`
     * that belongs to it, and only if that request is here already. */
    const char *next = dyncolor_p_io.requests + dyncolor_p_io.start;
    int diff_is_next = dyncolor_p_io.end - dyncolor_p_io.start >= 5 && !memcmp(next, "diff\n", 5);
    if (!(updated && diff_is_next)) dyncolor_p_flush();
}

/* The next line, or NULL at the end of the input. */
DYNCOLOR_P char *dyncolor_p_line(void) {
    for (;;) {
        char *line = dyncolor_p_io.requests + dyncolor_p_io.start;
        size_t length = dyncolor_p_io.end - dyncolor_p_io.start;
        char *newline = (char *)memchr(line, '\n', length);
        if (newline) {
            *newline = '\0';
            dyncolor_p_io.start += (size_t)(newline - line) + 1;
            return line;
        }
        memmove(dyncolor_p_io.requests, line, length);
        dyncolor_p_io.start = 0;
        dyncolor_p_io.end = length;
        size_t room = sizeof dyncolor_p_io.requests - 1 - length;
        ssize_t count = read(0, dyncolor_p_io.requests + length, room);
        if (count > 0) dyncolor_p_io.end += (size_t)count;
        else if (count < 0 && errno == EINTR) continue;
        else if (length) dyncolor_p_io.requests[dyncolor_p_io.end++] = '\n';
        else return NULL;
    }
}

DYNCOLOR_P void *dyncolor_p_zeroed(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        perror("dyncolor.h");
        exit(1);
    }
    return memory;
}

/* ---- Coverage. The compiler calls the hooks below in each block and at each comparison. */

enum { DYNCOLOR_P_SITES = 1 << 16, DYNCOLOR_P_MODULES = 64, DYNCOLOR_P_OPERANDS = 64 };

struct dyncolor_p_site {
    uint64_t hits;
    uint64_t gap;  /* the least difference between a comparison's operands in this run */
    uint64_t a, b; /* its closest operands, or once they have been equal, the last that were not */
    int compares;
};

static struct {
    int on;
    unsigned used, modules;
    uint16_t order[DYNCOLOR_P_SITES]; /* the sites that this run has used */
    struct dyncolor_p_site sites[DYNCOLOR_P_SITES];
    unsigned char *counters[DYNCOLOR_P_MODULES][2]; /* those of -fsanitize=fuzzer-no-link */
} dyncolor_p_seen;

#ifdef DYNCOLOR_P_BARE
/* Where the hook was called from, in a way that does not depend on where the program was loaded. */
#define DYNCOLOR_P_CALLER ((uintptr_t)__builtin_return_address(0) - (uintptr_t)&dyncolor_p_seen)

DYNCOLOR_P_BARE static inline struct dyncolor_p_site *dyncolor_p_hit(uint64_t place) {
    uint16_t index = (uint16_t)(place ^ place >> 16);
    struct dyncolor_p_site *site = &dyncolor_p_seen.sites[index];
    if (!site->hits++) {
        dyncolor_p_seen.on = 1;
        unsigned used = dyncolor_p_seen.used; /* read once, as threads may race here */
        if (used < DYNCOLOR_P_SITES) {
            dyncolor_p_seen.order[used] = index;
            dyncolor_p_seen.used = used + 1;
        }
    }
    return site;
}

DYNCOLOR_P_BARE static inline void dyncolor_p_compare(uint64_t place, uint64_t a, uint64_t b) {
    struct dyncolor_p_site *site = dyncolor_p_hit(place);
    uint64_t gap = a < b ? b - a : a - b;
    if (!site->compares || gap < site->gap) site->gap = gap;
    site->compares = 1;
    if (gap && (gap == site->gap || !site->gap)) {
        site->a = a;
        site->b = b;
    }
}

#ifdef __cplusplus
#define DYNCOLOR_P_HOOK(head) extern "C" DYNCOLOR_P_BARE void head; extern "C" void head
#else
#define DYNCOLOR_P_HOOK(head) DYNCOLOR_P_BARE void head; void head
#endif
#define DYNCOLOR_P_COMPARISONS(bytes, type)                                     \
    DYNCOLOR_P_HOOK(__sanitizer_cov_trace_cmp##bytes(type a, type b)) {         \
        dyncolor_p_compare(DYNCOLOR_P_CALLER, a, b);                            \
    }                                                                           \
    DYNCOLOR_P_HOOK(__sanitizer_cov_trace_const_cmp##bytes(type fixed, type a)) { \
        dyncolor_p_compare(DYNCOLOR_P_CALLER, a, fixed);                        \
    }
DYNCOLOR_P_COMPARISONS(1, uint8_t)
DYNCOLOR_P_COMPARISONS(2, uint16_t)
DYNCOLOR_P_COMPARISONS(4, uint32_t)
DYNCOLOR_P_COMPARISONS(8, uint64_t)
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_cmpf(float a, float b)) {
    dyncolor_p_compare(DYNCOLOR_P_CALLER, a < b, 1);
}
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_cmpd(double a, double b)) {
    dyncolor_p_compare(DYNCOLOR_P_CALLER, a < b, 1);
}
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_switch(uint64_t value, void *table)) {
    const uint64_t *cases = (const uint64_t *)table; /* their number, their width, and then they */
    for (uint64_t i = 0; i < cases[0] && i < DYNCOLOR_P_OPERANDS; i++)
        dyncolor_p_compare(DYNCOLOR_P_CALLER + 40503 * i, value, cases[2 + i]);
}
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_pc(void)) { dyncolor_p_hit(DYNCOLOR_P_CALLER); }
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_pc_guard(uint32_t *guard)) {
    (void)guard;
    dyncolor_p_hit(DYNCOLOR_P_CALLER);
}
DYNCOLOR_P_HOOK(__sanitizer_cov_trace_pc_guard_init(uint32_t *start, uint32_t *stop)) {
    while (start < stop) *start++ = 1;
}
DYNCOLOR_P_HOOK(__sanitizer_cov_8bit_counters_init(unsigned char *start, unsigned char *stop)) {
    if (dyncolor_p_seen.modules == DYNCOLOR_P_MODULES) return;
    dyncolor_p_seen.on = 1;
    dyncolor_p_seen.counters[dyncolor_p_seen.modules][0] = start;
    dyncolor_p_seen.counters[dyncolor_p_seen.modules++][1] = stop;
}
#else
#define DYNCOLOR_P_BARE
#endif

DYNCOLOR_P_BARE static inline void dyncolor_p_forget_coverage(void) {
    while (dyncolor_p_seen.used) {
        uint16_t index = dyncolor_p_seen.order[--dyncolor_p_seen.used];
        struct dyncolor_p_site *site = &dyncolor_p_seen.sites[index];
        site->hits = site->gap = site->a = site->b = 0;
        site->compares = 0;
    }
    for (unsigned i = 0; i < dyncolor_p_seen.modules; i++) {
        unsigned char **range = dyncolor_p_seen.counters[i];
        memset(range[0], 0, (size_t)(range[1] - range[0]));
    }
}

/* A site with a value of its own. Up to `exact`, every value is news; above, only each doubling. */
DYNCOLOR_P void dyncolor_p_put_mark(long long site, uint64_t value, uint64_t exact) {
    long long step = 0;
    for (; value > exact; value >>= 1) step++;
    dyncolor_p_put_number(site * 128 + (step ? (long long)exact + step : (long long)value));
}

DYNCOLOR_P_BARE static inline void dyncolor_p_put_coverage(void) {
    long long next = 2 * DYNCOLOR_P_SITES;
    for (unsigned i = 0; i < dyncolor_p_seen.modules; i++) {
        unsigned char **range = dyncolor_p_seen.counters[i];
        for (unsigned char *counter = range[0]; counter < range[1]; counter++, next++)
            if (*counter) dyncolor_p_put_mark(next, *counter, 3);
    }
    for (unsigned i = 0; i < dyncolor_p_seen.used; i++) {
        long long index = dyncolor_p_seen.order[i];
        const struct dyncolor_p_site *site = &dyncolor_p_seen.sites[index];
        if (site->compares) dyncolor_p_put_mark(DYNCOLOR_P_SITES + index, site->gap, 15);
        else dyncolor_p_put_mark(index, site->hits, 3);
    }
    dyncolor_p_put("| ");
    /* First those that were never equal, and of each kind the latest to be reached. */
    for (int met = 0, room = DYNCOLOR_P_OPERANDS; met < 2; met++) {
        for (unsigned i = dyncolor_p_seen.used; i > 0 && room; i--) {
            uint16_t index = dyncolor_p_seen.order[i - 1];
            const struct dyncolor_p_site *site = &dyncolor_p_seen.sites[index];
            if (site->a == site->b || (site->gap == 0) != met) continue;
            if (site->a > INT_MAX || site->b > INT_MAX) continue; /* no vertex, size or seed */
            dyncolor_p_put_number((long long)site->a);
            dyncolor_p_put_number((long long)site->b);
            room--;
        }
    }
}

/* ---- The graph, and the color that `diff` last gave for each of its vertices or edges. */

struct dyncolor_p_item {
    int u, v;        /* an edge's ends, with u < v. An unused slot has v = 0. */
    long long since; /* when it was inserted, or 0 if it is absent */
    long long color;
    int told;
};

static struct {
    const struct dyncolor *its;
    long long (*read)(int u, int v);
    int edges, started, n;
    long long clock;
    struct dyncolor_p_item *vertices;
    struct dyncolor_p_item *slots; /* a hash table of the edges, where absent ones stay a while */
    size_t capacity, filled;
} dyncolor_p_run;

/* An edge is gone if an end was removed since, so a removal need not look for its edges. */
DYNCOLOR_P int dyncolor_p_is_present(const struct dyncolor_p_item *edge) {
    if (!edge->since) return 0;
    long long u = dyncolor_p_run.vertices[edge->u].since;
    long long v = dyncolor_p_run.vertices[edge->v].since;
    return u && v && u < edge->since && v < edge->since;
}

DYNCOLOR_P_BARE static inline struct dyncolor_p_item *dyncolor_p_slot(int u, int v) {
    int low = u < v ? u : v, high = u < v ? v : u;
    uint64_t hash = ((uint64_t)low << 32 | (uint64_t)high) * 0x9E3779B97F4A7C15u;
    for (size_t i = (size_t)((hash ^ hash >> 29) * 0xBF58476D1CE4E5B9u >> 24);; i++) {
        struct dyncolor_p_item *slot = &dyncolor_p_run.slots[i & (dyncolor_p_run.capacity - 1)];
        if (!slot->v || (slot->u == low && slot->v == high)) return slot;
    }
}

/* Drops the absent edges, and leaves the table about a quarter full. */
DYNCOLOR_P void dyncolor_p_rebuild(void) {
    struct dyncolor_p_item *old = dyncolor_p_run.slots;
    size_t count = dyncolor_p_run.capacity, present = 0, capacity = 16;
    for (size_t i = 0; i < count; i++) present += (size_t)dyncolor_p_is_present(&old[i]);
    while (capacity < 3 * present) capacity *= 2;
    dyncolor_p_run.slots = (struct dyncolor_p_item *)dyncolor_p_zeroed(capacity, sizeof *old);
    dyncolor_p_run.capacity = capacity;
    dyncolor_p_run.filled = present;
    for (size_t i = 0; i < count; i++)
        if (dyncolor_p_is_present(&old[i])) *dyncolor_p_slot(old[i].u, old[i].v) = old[i];
    free(old);
}

DYNCOLOR_P void dyncolor_p_arrive(struct dyncolor_p_item *item) {
    item->since = ++dyncolor_p_run.clock;
    item->told = 0;
}

DYNCOLOR_P void dyncolor_p_note_edge(int u, int v) {
    if (2 * dyncolor_p_run.filled >= dyncolor_p_run.capacity) dyncolor_p_rebuild();
    struct dyncolor_p_item *slot = dyncolor_p_slot(u, v);
    if (!slot->v) dyncolor_p_run.filled++;
    slot->u = u < v ? u : v;
    slot->v = u < v ? v : u;
    dyncolor_p_arrive(slot);
}

DYNCOLOR_P int dyncolor_p_is_news(struct dyncolor_p_item *item, long long color) {
    if (item->told && item->color == color) return 0;
    item->told = 1;
    item->color = color;
    return 1;
}

DYNCOLOR_P void dyncolor_p_put_edge(int u, int v, long long color) {
    dyncolor_p_put_number(u);
    dyncolor_p_put_number(v);
    dyncolor_p_put_number(color);
}

/* Every color is read either way. What the code believes it has changed is never asked. */
DYNCOLOR_P void dyncolor_p_put_colors(int all) {
    size_t present = 0;
    for (int v = 0; !dyncolor_p_run.edges && v < dyncolor_p_run.n; v++) {
        if (!dyncolor_p_run.vertices[v].since) continue;
        long long color = dyncolor_p_run.read(v, v);
        if (!all && !dyncolor_p_is_news(&dyncolor_p_run.vertices[v], color)) continue;
        dyncolor_p_put_number(v);
        dyncolor_p_put_number(color);
    }
    for (size_t i = 0; i < dyncolor_p_run.capacity; i++) {
        struct dyncolor_p_item *edge = &dyncolor_p_run.slots[i];
        if (!dyncolor_p_is_present(edge)) continue;
        present++;
        long long color = dyncolor_p_run.read(edge->u, edge->v);
        long long backward = dyncolor_p_run.read(edge->v, edge->u);
        if (all || dyncolor_p_is_news(edge, color) || backward != color)
            dyncolor_p_put_edge(edge->u, edge->v, color);
        if (backward != color) dyncolor_p_put_edge(edge->v, edge->u, backward);
    }
    if (dyncolor_p_run.capacity > 16 * (present + 1)) dyncolor_p_rebuild();
}

/* ---- The requests. */

static char dyncolor_p_complaint[512]; /* why probe_check failed, if it has said */

DYNCOLOR_P void dyncolor_p_complain(const char *file, int line, const char *what) {
    size_t room = sizeof dyncolor_p_complaint;
    if (file) snprintf(dyncolor_p_complaint, room, "%.300s is false (%.150s:%d)", what, file, line);
    else snprintf(dyncolor_p_complaint, room, "it threw: %.400s", what);
    for (char *at = dyncolor_p_complaint; *at; at++)
        if (*at == '\n' || *at == '\r') *at = ' ';
}

/* Cuts the word off 'label V WORD', so that only numbers follow the request's name. */
DYNCOLOR_P const char *dyncolor_p_label_in(char *line) {
    if (strncmp(line, "label ", 6)) return NULL;
    line[strcspn(line, "\r")] = '\0';
    char *space = strrchr(line, ' ');
    *space = '\0';
    return space + 1;
}

DYNCOLOR_P void dyncolor_p_end_run(void) {
    if (dyncolor_p_run.started && dyncolor_p_run.its->destroy) dyncolor_p_run.its->destroy();
    free(dyncolor_p_run.vertices);
    free(dyncolor_p_run.slots);
    dyncolor_p_run.vertices = dyncolor_p_run.slots = NULL;
    dyncolor_p_run.capacity = dyncolor_p_run.filled = 0;
    dyncolor_p_run.started = 0;
}

DYNCOLOR_P void dyncolor_p_begin_run(int n, int max_degree, int seed) {
    const struct dyncolor *its = dyncolor_p_run.its;
    dyncolor_p_end_run();
    dyncolor_p_run.n = n;
    dyncolor_p_run.vertices =
        (struct dyncolor_p_item *)dyncolor_p_zeroed((size_t)n, sizeof *dyncolor_p_run.vertices);
    for (int v = 0; v < n; v++) dyncolor_p_arrive(&dyncolor_p_run.vertices[v]);
    if (dyncolor_p_run.edges) dyncolor_p_rebuild();
    dyncolor_p_forget_coverage();
    srand((unsigned)seed);
    its->init(n, max_degree, seed);
    dyncolor_p_run.started = 1;
    dyncolor_p_put(dyncolor_p_run.edges ? "ok edge color diff" : "ok vertex color diff");
    if (!its->remove) dyncolor_p_put(" insert-only");
    if (its->add_vertex) dyncolor_p_put(" vertex-ops");
    if (its->probe_work) dyncolor_p_put(" work");
    if (its->probe_check) dyncolor_p_put(" check");
    if (dyncolor_p_seen.on) dyncolor_p_put(" coverage");
}

/* Returns what is left to say. Vertices are checked for the sake of whoever types the requests. */
DYNCOLOR_P const char *dyncolor_p_answer(const char *word, int count, const int *numbers,
                                         const char *label) {
    const struct dyncolor *its = dyncolor_p_run.its;
    int edges = dyncolor_p_run.edges, u = numbers[0], v = count == 2 ? numbers[1] : u;
#define DYNCOLOR_P_IS(name, wanted) (count == (wanted) && !strcmp(word, name))
    if (DYNCOLOR_P_IS("init", 3)) {
        dyncolor_p_begin_run(numbers[0], numbers[1], numbers[2]);
        return "";
    }
    if (!dyncolor_p_run.started) return "error: begin with 'init N MAX_DEGREE SEED'";
    if (count > 0 && (u >= dyncolor_p_run.n || v >= dyncolor_p_run.n))
        return "error: there is no such vertex";
    if (count == 2 && u == v) return "error: an edge needs two different ends";
    if (DYNCOLOR_P_IS("diff", 0) || DYNCOLOR_P_IS("colors", 0)) {
        dyncolor_p_put_colors(*word == 'c');
    } else if (DYNCOLOR_P_IS("+", 2)) {
        if (edges) dyncolor_p_note_edge(u, v);
        its->insert(u, v);
        return "ok";
    } else if (DYNCOLOR_P_IS("-", 2) && its->remove) {
        if (edges) dyncolor_p_slot(u, v)->since = 0;
        its->remove(u, v);
        return "ok";
    } else if (DYNCOLOR_P_IS("color", 1 + edges)) {
        dyncolor_p_put_number(dyncolor_p_run.read(u, v));
    } else if (DYNCOLOR_P_IS("v+", 1) && its->add_vertex) {
        dyncolor_p_arrive(&dyncolor_p_run.vertices[u]);
        its->add_vertex(u);
        return "ok";
    } else if (DYNCOLOR_P_IS("v-", 1) && its->remove_vertex) {
        dyncolor_p_run.vertices[u].since = 0;
        its->remove_vertex(u);
        return "ok";
    } else if (DYNCOLOR_P_IS("work", 0) && its->probe_work) {
        dyncolor_p_put_number(its->probe_work());
    } else if (DYNCOLOR_P_IS("label", 1) && label && its->set_label) {
        its->set_label(u, label);
        return "ok";
    } else if (DYNCOLOR_P_IS("check", 0) && its->probe_check) {
        *dyncolor_p_complaint = '\0';
        if (its->probe_check()) return "ok";
        return *dyncolor_p_complaint ? dyncolor_p_complaint : "probe_check returned 0";
    } else if (DYNCOLOR_P_IS("coverage", 0)) {
        dyncolor_p_put_coverage();
    } else {
        return "error: no such request here. Try '+ U V' or 'colors'";
    }
#undef DYNCOLOR_P_IS
    return "";
}

/* Cuts a line into its first word, and up to three numbers. Returns how many, or -1. */
DYNCOLOR_P int dyncolor_p_parse(char *word, int *numbers) {
    int count = 0;
    char *at = word;
    while (*at > ' ') at++;
    while (*at) {
        if (*at > 0 && *at <= ' ') {
            *at++ = '\0';
            continue;
        }
        long long number = 0;
        if (count == 3 || *at < '0' || *at > '9') return -1;
        for (; *at >= '0' && *at <= '9'; at++)
            if ((number = 10 * number + (*at - '0')) > INT_MAX) return -1;
        numbers[count++] = (int)number;
    }
    return count;
}

/* Never inlined: as a part of main(), the header's own branches would count as coverage. */
#ifdef __GNUC__
__attribute__((noinline))
#endif
DYNCOLOR_P_UNSEEN static int dyncolor_p_serve(const struct dyncolor *its, int edges,
                                              long long (*reader)(int, int)) {
    if (!its->init || !its->insert || !reader || !its->add_vertex != !its->remove_vertex) {
        fputs("dyncolor.h: give init, insert, one of color and edge_color, and both or neither of "
              "add_vertex and remove_vertex\n", stderr);
        return 2;
    }
    dyncolor_p_run.its = its;
    dyncolor_p_run.edges = edges;
    dyncolor_p_run.read = reader;
    dyncolor_p_io.out = dup(1);
    dup2(2, 1);
    fflush(stdout);
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    for (char *line; (line = dyncolor_p_line()) != NULL;) {
        int numbers[3] = {0, 0, 0};
        while (*line > 0 && *line <= ' ') line++;
        if (!*line) continue;
        const char *label = dyncolor_p_label_in(line);
        int count = dyncolor_p_parse(line, numbers);
        dyncolor_p_put(dyncolor_p_answer(line, count, numbers, label));
        dyncolor_p_end_reply(*line == '+' || *line == '-');
    }
    dyncolor_p_end_run();
    return 0;
}

DYNCOLOR_P long long dyncolor_p_read(int u, int v) {
    const struct dyncolor *its = dyncolor_p_run.its;
    return dyncolor_p_run.edges ? its->edge_color(u, v) : its->color(u);
}

/* Answers requests until the end of stdin. Returns main's exit status. */
DYNCOLOR_P int dyncolor_serve(const struct dyncolor *its) {
    int one_reader = !its->color != !its->edge_color;
    return dyncolor_p_serve(its, !its->color, one_reader ? dyncolor_p_read : NULL);
}

#ifdef __cplusplus
#include <exception>
#include <type_traits>

/* Each maker gives a function that calls a method, or null if the class has no such method. */
template <class T> struct dyncolor_p_class {
    typedef void (*on_vertex)(int);
    typedef void (*on_edge)(int, int);
    typedef long long (*reader)(int, int);
    typedef long long (*counter)();
    typedef int (*checker)();
    typedef void (*labeler)(int, const char *);
    static T *object;

    /* probe_check may return a truth value or nothing, and may throw. */
    template <class U> static int holds(U *it, std::true_type) { return it->probe_check(), 1; }
    template <class U> static int holds(U *it, std::false_type) {
        static_assert(std::is_arithmetic<decltype(it->probe_check())>::value,
                      "probe_check must return bool, int or void");
        return it->probe_check() ? 1 : 0;
    }
    template <class U> static int check(U *it) {
#ifdef __cpp_exceptions
        try {
#endif
            return holds(it, std::is_void<decltype(it->probe_check())>());
#ifdef __cpp_exceptions
        } catch (const std::exception &error) {
            dyncolor_p_complain(NULL, 0, error.what());
            return 0;
        }
#endif
    }

#define DYNCOLOR_P_METHOD(maker, type, parameters, call, body)                            \
    template <class U>                                                                    \
    static auto maker(U *it, int u, int v) -> decltype((void)it->call, type()) {          \
        (void)it, (void)u, (void)v;                                                       \
        return [] parameters { U *const self = object; body; };                           \
    }                                                                                     \
    static type maker(...) { return nullptr; }
#define DYNCOLOR_P_ON_EDGE(name) \
    DYNCOLOR_P_METHOD(name, on_edge, (int a, int b), name(u, v), (void)self->name(a, b))
#define DYNCOLOR_P_ON_VERTEX(name) \
    DYNCOLOR_P_METHOD(name, on_vertex, (int a), name(v), (void)self->name(a))
    DYNCOLOR_P_ON_EDGE(remove)
    DYNCOLOR_P_ON_EDGE(erase)
    DYNCOLOR_P_ON_EDGE(remove_edge)
    DYNCOLOR_P_ON_EDGE(delete_edge)
    DYNCOLOR_P_ON_VERTEX(add_vertex)
    DYNCOLOR_P_ON_VERTEX(remove_vertex)
    DYNCOLOR_P_METHOD(color, reader, (int a, int), color(v), return (long long)self->color(a))
    DYNCOLOR_P_METHOD(edge_color, reader, (int a, int b), edge_color(u, v),
                      return (long long)self->edge_color(a, b))
    DYNCOLOR_P_METHOD(probe_work, counter, (), probe_work(), return (long long)self->probe_work())
    DYNCOLOR_P_METHOD(probe_check, checker, (), probe_check(), return check(self))
    DYNCOLOR_P_METHOD(set_label, labeler, (int a, const char *word), set_label(v, ""),
                      (void)self->set_label(a, word))
#undef DYNCOLOR_P_ON_VERTEX
#undef DYNCOLOR_P_ON_EDGE
#undef DYNCOLOR_P_METHOD

    template <int count> using taking = std::integral_constant<int, count>;
    static T *build(taking<3>, int n, int degree, int seed) { return new T(n, degree, seed); }
    static T *build(taking<2>, int n, int degree, int) { return new T(n, degree); }
    static T *build(taking<1>, int n, int, int) { return new T(n); }
    typedef taking<std::is_constructible<T, int, int, int>::value ? 3
                   : std::is_constructible<T, int, int>::value    ? 2
                                                                  : 1> arguments;

    static void init(int n, int degree, int seed) { object = build(arguments(), n, degree, seed); }
    static void insert(int u, int v) { (void)object->insert(u, v); }
    static void destroy() {
        delete object;
        object = nullptr;
    }
};
template <class T> T *dyncolor_p_class<T>::object = nullptr;

/* Whether a class has any member named probe_check, even one that cannot be called. If it has, the
 * name is ambiguous in a class that inherits another. */
struct dyncolor_p_decoy { int probe_check; };
template <class T> struct dyncolor_p_both : T, dyncolor_p_decoy {};
template <class T, class = int dyncolor_p_decoy::*> struct dyncolor_p_clash : std::true_type {};
template <class T>
struct dyncolor_p_clash<T, decltype(&dyncolor_p_both<T>::probe_check)> : std::false_type {};
template <class T>
struct dyncolor_p_names_check
    : std::conditional<__is_final(T), std::false_type, dyncolor_p_clash<T>>::type {};

/* The same for a class, whose public methods have the names in `struct dyncolor`. `remove` may also
 * be called `erase`, `remove_edge` or `delete_edge`, and a color is an integer of any width. Each
 * run has a new object, from T(n, max_degree, seed), T(n, max_degree) or T(n). */
template <class T> int dyncolor_serve() {
    typedef dyncolor_p_class<T> of;
    T *const it = nullptr;
    struct dyncolor its = {};
    its.init = of::init;
    its.destroy = of::destroy;
    its.insert = of::insert;
    its.remove = of::remove(it, 0, 0);
    if (!its.remove) its.remove = of::erase(it, 0, 0);
    if (!its.remove) its.remove = of::remove_edge(it, 0, 0);
    if (!its.remove) its.remove = of::delete_edge(it, 0, 0);
    its.add_vertex = of::add_vertex(it, 0, 0);
    its.remove_vertex = of::remove_vertex(it, 0, 0);
    its.probe_work = of::probe_work(it, 0, 0);
    its.probe_check = of::probe_check(it, 0, 0);
    if (!its.probe_check && dyncolor_p_names_check<T>::value) {
        fputs("dyncolor.h: probe_check must be public, and take no arguments\n", stderr);
        return 2;
    }
    its.set_label = of::set_label(it, 0, 0);
    typename of::reader vertex = of::color(it, 0, 0), edge = of::edge_color(it, 0, 0);
    return dyncolor_p_serve(&its, !vertex, vertex && edge ? nullptr : vertex ? vertex : edge);
}
#endif
#endif

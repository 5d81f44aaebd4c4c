/* First fit with a fault that only a sanitizer shows: `unsafe FAULT`.
 *
 * Most strike when an insertion gives its first end a third neighbor. The colors stay right.
 */
#include <limits.h>
#include <pthread.h>
#include <stdio.h>

#include "dyncolor.h"

static const char *fault;
static int n, *colors, *degrees, **neighbors, shared, *doomed;
static void *volatile kept;

static int is(const char *name) { return !strcmp(fault, name); }

static void *bump(void *nothing) {
    shared++;
    return nothing;
}

static void strike(void) {
    volatile int most = INT_MAX, size = 2;
    pthread_t thread;
    int *block = malloc(sizeof(int) * size);
    if (is("overrun")) block[size] = 1;                      /* overrun */
    if (is("overflow")) most += size;                        /* overflow */
    if (is("unset") && block[1]) fputs("set\n", stderr);     /* unset */
    if (is("leak")) kept = malloc(24), kept = NULL;          /* leak */
    if (is("rare-leak") && n > 40) kept = malloc(24), kept = NULL; /* rare-leak */
    if (is("twice")) doomed = block;
    if (is("race")) pthread_create(&thread, NULL, bump, NULL), bump(NULL), pthread_join(thread, NULL);
    if (is("talks")) {
        fputs("no runtime error: so far\nunsafe.c:1:2: runtime error: none\n", stderr);
        fputs("ERROR: AddressSanitizer: would say\nWARNING: ThreadSanitizer: off\n", stderr);
    }
    free(block);
}

static void init(int count, int max_degree, int seed) {
    n = count;
    colors = calloc(n, sizeof *colors);
    degrees = calloc(n, sizeof *degrees);
    neighbors = calloc(n, sizeof *neighbors);
}

static void destroy(void) {
    free(doomed); /* twice */
    for (int v = 0; v < n; v++) free(neighbors[v]);
    free(colors), free(degrees), free(neighbors);
}

static void attach(int u, int v) {
    neighbors[u] = realloc(neighbors[u], sizeof(int) * (degrees[u] + 1));
    neighbors[u][degrees[u]++] = v;
}

static void detach(int u, int v) {
    int i = 0;
    while (neighbors[u][i] != v) i++;
    neighbors[u][i] = neighbors[u][--degrees[u]];
}

static void insert(int u, int v) {
    static int countdown = INT_MAX - 3000;
    if (is("counter")) countdown++; /* counter */
    attach(u, v), attach(v, u);
    if (degrees[u] == 3) strike();
    if (colors[u] != colors[v]) return;
    char *taken = calloc(n + 1, 1);
    for (int i = 0; i < degrees[v]; i++) taken[colors[neighbors[v][i]]] = 1;
    for (colors[v] = 0; taken[colors[v]];) colors[v]++;
    free(taken);
}

static void erase(int u, int v) { detach(u, v), detach(v, u); }

static int color(int v) { return colors[v]; }

int main(int count, char **words) {
    struct dyncolor unsafe = {
        .init = init, .destroy = destroy, .insert = insert, .remove = erase, .color = color};
    fault = words[1];
    dyncolor_serve(&unsafe);
    while (is("stays")) pause();
    while (is("babbles")) fputs("no more input\n", stderr);
    return is("sulks") ? 7 : 0;
}

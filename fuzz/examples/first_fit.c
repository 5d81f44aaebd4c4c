/* A dynamic vertex coloring behind the line protocol, right and wrong.
 *
 *   cc -O2 -o right first_fit.c            && dyncolor verify --cmd ./right
 *   cc -O2 -DWRONG -o wrong first_fit.c    && dyncolor verify --cmd ./wrong
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int n, max_degree;
static int *neighbors; /* max_degree slots for each vertex */
static int *degree;
static int *color; /* -1 while the vertex is absent */

static int *around(int v) { return neighbors + (size_t)v * max_degree; }

static int least_free(int v) {
    int seen = degree[v];
#ifdef WRONG
    if (seen > 16) seen = 16; /* as if the neighbors sat in an inline array: right for small degrees */
#endif
    char *taken = calloc((size_t)max_degree + 1, 1);
    for (int i = 0; i < seen; i++) taken[color[around(v)[i]]] = 1;
    int c = 0;
    while (taken[c]) c++;
#ifndef LEAK /* which only a sanitizer shows */
    free(taken);
#endif
    return c;
}

static void reset(void) {
    free(neighbors), free(degree), free(color);
    neighbors = calloc((size_t)n * max_degree + 1, sizeof *neighbors);
    degree = calloc((size_t)n + 1, sizeof *degree);
    color = calloc((size_t)n + 1, sizeof *color);
    if (!neighbors || !degree || !color) perror("init"), exit(1);
}

static void insert(int u, int v) {
    around(u)[degree[u]++] = v;
    around(v)[degree[v]++] = u;
    if (color[u] == color[v]) color[v] = least_free(v);
}

static void unlink_from(int u, int v) {
    int i = 0;
    while (around(u)[i] != v) i++;
    around(u)[i] = around(u)[--degree[u]];
}

static void remove_vertex(int v) {
    while (degree[v]) unlink_from(around(v)[--degree[v]], v);
    color[v] = -1;
}

/* All colors are asked for after every update, and printf would take most of the time. */
static void put_number(int x) {
    if (x > 9) put_number(x / 10);
    putchar_unlocked('0' + x % 10);
}

static void put_colors(void) {
    for (int v = 0; v < n; v++) {
        if (color[v] < 0) continue;
        put_number(v), putchar_unlocked(' ');
        put_number(color[v]), putchar_unlocked(' ');
    }
    putchar('\n');
}

int main(void) {
    char line[128], request[16];
    while (fgets(line, sizeof line, stdin)) {
        int u = 0, v = 0;
        if (sscanf(line, "%15s %d %d", request, &u, &v) < 1) continue;
        if (!strcmp(request, "init")) {
            n = u, max_degree = v;
            reset();
            puts("ok vertex vertex-ops color");
        } else if (!strcmp(request, "colors")) {
            put_colors();
        } else if (!strcmp(request, "color")) {
            printf("%d\n", color[u]);
        } else {
            if (!strcmp(request, "+")) insert(u, v);
            if (!strcmp(request, "-")) unlink_from(u, v), unlink_from(v, u);
            if (!strcmp(request, "v+")) color[u] = 0;
            if (!strcmp(request, "v-")) remove_vertex(u);
            puts("ok");
        }
        fflush(stdout); /* the harness waits for each reply */
    }
    return 0;
}

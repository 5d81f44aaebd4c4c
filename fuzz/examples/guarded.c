/* Faults that chance almost never meets, but that the compiler's coverage hooks lead a campaign to.
 *
 *   dyncolor init c     # for dyncolor.h
 *   gcc -O1 -fsanitize-coverage=trace-pc,trace-cmp -I. -o guarded guarded.c
 *   dyncolor verify --cmd './guarded combination'    # passes
 *   dyncolor fuzz --cmd './guarded combination'      # fails
 */
#include "dyncolor.h"

static int n, turned, armed;
static int *colors, *degrees, **neighbors;
static void (*guard)(int u, int v);

/* Eight insertions in a row with particular ends. */
static void combination(int u, int v) {
    static const int wanted[] = {3, 1, 4, 7, 5, 9, 2, 6};
    turned = (turned % 2 ? v : u) == wanted[turned] ? turned + 1 : 0;
    if (turned == 8) armed = 1;
}

/* One particular edge, in a graph of one particular size. */
static void numbers(int u, int v) {
    if (n == 613 && u == 402 && v == 77) armed = 1;
}

static void init(int count, int max_degree, int seed) {
    (void)max_degree, (void)seed;
    n = count, turned = armed = 0;
    colors = calloc((size_t)n, sizeof *colors);
    degrees = calloc((size_t)n, sizeof *degrees);
    neighbors = calloc((size_t)n, sizeof *neighbors);
    if (!colors || !degrees || !neighbors) abort();
}

static void destroy(void) {
    for (int v = 0; v < n; v++) free(neighbors[v]);
    free(colors), free(degrees), free(neighbors);
}

static void attach(int u, int v) {
    neighbors[u] = realloc(neighbors[u], sizeof(int) * ((size_t)degrees[u] + 1));
    if (!neighbors[u]) abort();
    neighbors[u][degrees[u]++] = v;
}

static void detach(int u, int v) {
    int i = 0;
    while (neighbors[u][i] != v) i++;
    neighbors[u][i] = neighbors[u][--degrees[u]];
}

static void recolor(int v) {
    char *taken = calloc((size_t)n + 1, 1);
    if (!taken) abort();
    for (int i = 0; i < degrees[v]; i++) taken[colors[neighbors[v][i]]] = 1;
    for (colors[v] = 0; taken[colors[v]];) colors[v]++;
    free(taken);
}

static void insert(int u, int v) {
    if (!armed) guard(u, v);
    attach(u, v), attach(v, u);
    if (colors[u] == colors[v] && !armed) recolor(v); /* once armed, it ignores conflicts */
}

static void erase(int u, int v) { detach(u, v), detach(v, u); }

static int color(int v) { return colors[v]; }

int main(int count, char **words) {
    if (count == 2 && !strcmp(words[1], "combination")) guard = combination;
    if (count == 2 && !strcmp(words[1], "numbers")) guard = numbers;
    if (!guard) return fputs("usage: guarded combination|numbers\n", stderr), 2;
    struct dyncolor guarded = {
        .init = init, .destroy = destroy, .insert = insert, .remove = erase, .color = color};
    return dyncolor_serve(&guarded);
}

/* A dynamic coloring by first fit. Put your own algorithm behind these functions. */
#include "dyncolor.h"

struct vertex {
    int color, degree, capacity;
    int *neighbors;
};

static struct vertex *vertices;
static int count;

static void *checked(void *memory) {
    if (!memory) abort();
    return memory;
}

/* A run begins with the vertices 0..n-1 and no edge. No degree will pass max_degree. */
static void init(int n, int max_degree, int seed) {
    (void)max_degree, (void)seed;
    count = n;
    vertices = checked(calloc((size_t)n + 1, sizeof *vertices));
}

static void destroy(void) {
    for (int v = 0; v < count; v++) free(vertices[v].neighbors);
    free(vertices);
}

static void add_neighbor(struct vertex *at, int v) {
    if (at->degree == at->capacity) {
        at->capacity = 2 * at->capacity + 4;
        at->neighbors = checked(realloc(at->neighbors, (size_t)at->capacity * sizeof(int)));
    }
    at->neighbors[at->degree++] = v;
}

static void drop_neighbor(struct vertex *at, int v) {
    int i = 0;
    while (at->neighbors[i] != v) i++;
    at->neighbors[i] = at->neighbors[--at->degree];
}

static void recolor(struct vertex *at) {
    char *taken = checked(calloc((size_t)at->degree + 1, 1));
    for (int i = 0; i < at->degree; i++) {
        int seen = vertices[at->neighbors[i]].color;
        if (seen <= at->degree) taken[seen] = 1;
    }
    at->color = 0;
    while (taken[at->color]) at->color++;
    free(taken);
}

static void insert(int u, int v) {
    add_neighbor(&vertices[u], v);
    add_neighbor(&vertices[v], u);
    if (vertices[u].color == vertices[v].color) recolor(&vertices[v]);
}

static void erase(int u, int v) {
    drop_neighbor(&vertices[u], v);
    drop_neighbor(&vertices[v], u);
}

static int color(int v) { return vertices[v].color; }

int main(void) {
    /* dyncolor.h lists the others: edge_color, add_vertex, remove_vertex and probe_work. */
    struct dyncolor mine = {
        .init = init, .destroy = destroy, .insert = insert, .remove = erase, .color = color};
    return dyncolor_serve(&mine);
}

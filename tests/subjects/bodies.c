/* Contacts in batches, with labels and an invariant. Its argument plants a fault. */
#include <assert.h>
#include "dyncolor.h"

enum { MOST = 40 };
static int size, fixed[MOST], batch[MOST][MOST], contacts; /* batch 0 is no contact */
static const char *fault = "";

static void init(int n, int max_degree, int seed) {
    (void)max_degree, (void)seed;
    size = n, contacts = 0;
    memset(fixed, 0, sizeof fixed);
    memset(batch, 0, sizeof batch);
}

static int taken(int v, int b) {
    for (int w = 0; !fixed[v] && w < size; w++)
        if (batch[v][w] == b) return 1;
    return 0;
}

static void place(int u, int v) {
    int b = 1;
    batch[u][v] = batch[v][u] = 0;
    while (taken(u, b) || taken(v, b)) b++;
    batch[u][v] = batch[v][u] = b;
}

static void insert(int u, int v) { place(u, v), contacts++; }

static void erase(int u, int v) {
    batch[u][v] = batch[v][u] = 0;
    if (strcmp(fault, "miscounts") && strcmp(fault, "asserts")) contacts--;
}

static void set_label(int v, const char *label) {
    fixed[v] = !strcmp(label, "fixed");
    for (int w = 0; !fixed[v] && strcmp(fault, "keeps") && w < size; w++)
        if (batch[v][w]) place(v, w);
}

static int edge_color(int u, int v) { return batch[u][v] - 1; }

static int probe_check(void) {
    int found = 0;
    for (int u = 0; u < size; u++)
        for (int v = 0; v < u; v++) found += batch[u][v] != 0;
    if (!strcmp(fault, "asserts")) assert(found == contacts);
    DYNCOLOR_REQUIRE(found == contacts);
    return 1;
}

int main(int count, char **words) {
    struct dyncolor mine = {.init = init, .insert = insert, .remove = erase,
                            .edge_color = edge_color, .probe_check = probe_check};
    if (count > 1) fault = words[1];
    if (strcmp(fault, "deaf")) mine.set_label = set_label;
    return dyncolor_serve(&mine);
}

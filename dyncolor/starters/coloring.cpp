// A dynamic coloring by first fit. Put your own algorithm behind these methods.
#include <unordered_set>
#include <vector>

#include "dyncolor.h"

// dyncolor.h lists the other methods: edge_color, add_vertex, remove_vertex and probe_work.
class Coloring {
  public:
    // A run begins with the vertices 0..n-1 and no edge. No degree will pass max_degree.
    Coloring(int n, int /* max_degree */, int /* seed */) : neighbors(n), colors(n, 0) {}

    void insert(int u, int v) {
        neighbors[u].insert(v);
        neighbors[v].insert(u);
        if (colors[u] == colors[v]) recolor(v);
    }

    void remove(int u, int v) {
        neighbors[u].erase(v);
        neighbors[v].erase(u);
    }

    int color(int v) const { return colors[v]; }

  private:
    void recolor(int v) {
        std::unordered_set<int> taken;
        for (int w : neighbors[v]) taken.insert(colors[w]);
        colors[v] = 0;
        while (taken.count(colors[v])) colors[v]++;
    }

    std::vector<std::unordered_set<int>> neighbors;
    std::vector<int> colors;
};

int main() { return dyncolor_serve<Coloring>(); }

// Classes for dyncolor.h: `classes NAME`.
#include <cstdint>
#include <iostream>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "dyncolor.h"

struct Grows {
    std::vector<std::set<int>> around;
    std::vector<int> colors;
    explicit Grows(std::size_t n) : around(n), colors(n) {}
    bool insert(unsigned u, unsigned v) {
        around[u].insert(v), around[v].insert(u);
        if (colors[u] != colors[v]) return false;
        std::set<int> taken;
        for (int w : around[v]) taken.insert(colors[w]);
        for (colors[v] = 0; taken.count(colors[v]);) colors[v]++;
        return true;
    }
    std::uint64_t color(int v) const { return colors[v]; }
};

struct Plain : Grows {
    long steps = 0;
    Plain(int n, int) : Grows(n) { std::cout << "a line that is no reply" << std::endl; }
    void erase(int u, int v) { around[u].erase(v), around[v].erase(u), steps++; }
    void add_vertex(int v) { colors[v] = 0; }
    void remove_vertex(int v) {
        for (int w : std::set<int>(around[v])) erase(v, w);
    }
    long probe_work() const { return steps; }
};

// Spoils the color of a vertex that the update does not name.
struct Meddles : Plain {
    using Plain::Plain;
    void erase(int u, int v) {
        Plain::erase(u, v);
        for (int w : around[u]) colors[w] = colors[u];
    }
};

struct Throws : Plain {
    using Plain::Plain;
    void erase(int, int) { throw std::runtime_error("not today"); }
};

struct Counts : Grows {
    int reads = 0;
    using Grows::Grows;
    int color(int) { return reads++; }
};

struct Edges {
    std::vector<std::map<int, int>> at;
    Edges(int n, int, int) : at(n) {}
    void insert(int u, int v) {
        std::set<int> taken;
        for (int end : {u, v})
            for (auto &edge : at[end]) taken.insert(edge.second);
        int color = 0;
        while (taken.count(color)) color++;
        at[u][v] = at[v][u] = color;
    }
    void remove(int u, int v) { at[u].erase(v), at[v].erase(u); }
    void add_vertex(int) {}
    void remove_vertex(int v) {
        while (!at[v].empty()) remove(v, at[v].begin()->first);
    }
    int edge_color(int u, int v) const { return at[u].at(v); }
};

struct Lopsided : Edges {
    using Edges::Edges;
    int edge_color(int u, int v) const { return u < v ? at[u].at(v) : 0; }
};

int main(int, char **words) {
    std::map<std::string, int (*)()> classes = {
        {"Grows", dyncolor_serve<Grows>},       {"Plain", dyncolor_serve<Plain>},
        {"Meddles", dyncolor_serve<Meddles>},   {"Throws", dyncolor_serve<Throws>},
        {"Counts", dyncolor_serve<Counts>},     {"Edges", dyncolor_serve<Edges>},
        {"Lopsided", dyncolor_serve<Lopsided>},
    };
    return classes.at(words[1])();
}

// A class whose color is its label's length, and whose invariant throws once a label is "bad".
#include <stdexcept>
#include <string>
#include <vector>
#include "dyncolor.h"

struct Checked {
    std::vector<std::string> labels;
    explicit Checked(int n) : labels(n) {}
    void insert(int, int) {}
    void set_label(int v, const std::string &label) { labels[v] = label; }
    long color(int v) const { return (long)labels[v].size(); }
#ifdef HIDDEN
private:
#endif
    void probe_check() const {
        for (const auto &label : labels)
            if (label == "bad") throw std::logic_error("a bad\nlabel");
    }
};

int main() { return dyncolor_serve<Checked>(); }

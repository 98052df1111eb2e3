#include "batch/small_graphs.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/lanes.hpp"

namespace td {
namespace {

constexpr int kGraphs = 16;

struct alignas(32) Entry {
  int16_t depth[kGraphs];
  uint16_t connected[kGraphs];  // all ones, or zero
};

// Graphs with the same number of vertices.
struct Group {
  alignas(32) uint16_t rows[kMaxSmallGraph][kGraphs] = {};
  size_t lines[kGraphs];
  int size = 0;
};

// The recurrence is that of fgp/depth_table.cpp. A set is connected if some vertex of it has a
// neighbour in the rest, and the rest is connected.
void solve(Group& group, int n, std::vector<Entry>& table, std::vector<uint8_t>& results) {
  table.resize(std::max(table.size(), size_t{1} << n));
  for (unsigned set = 1; set < 1u << n; ++set) {
    int16_t least[kGraphs], most[kGraphs];
    uint16_t links[kGraphs];
    const uint16_t single = set & (set - 1) ? 0 : 0xffff;
    FOR_LANES(i, kGraphs) {
      least[i] = kMaxSmallGraph;
      most[i] = 0;
      links[i] = single;
    }
    for (unsigned rest = set; rest; rest &= rest - 1) {
      const int v = std::countr_zero(rest);
      const Entry& without = table[set ^ 1u << v];
      FOR_LANES(i, kGraphs) {
        const int16_t depth = without.depth[i];
        least[i] = depth < least[i] ? depth : least[i];
        most[i] = depth > most[i] ? depth : most[i];
        links[i] |= without.connected[i] & group.rows[v][i];
      }
    }
    Entry& entry = table[set];
    FOR_LANES(i, kGraphs) {
      const uint16_t connected = uint16_t(links[i] & set) ? 0xffff : 0;
      entry.connected[i] = connected;
      entry.depth[i] = most[i] + (connected & (least[i] == most[i]));
    }
  }
  for (int i = 0; i < group.size; ++i)
    results[3 * group.lines[i] + 2] = table[(1 << n) - 1].depth[i];
  group = Group();
}

int vertices_if_plain(std::string_view line) {
  const int n = line.empty() ? 0 : line[0] - 63;
  if (n < 2 || n > kMaxSmallGraph || std::ssize(line) != 1 + (n * (n - 1) / 2 + 5) / 6) return 0;
  return std::all_of(line.begin(), line.end(), [](char c) { return c >= 63 && c <= 126; }) ? n : 0;
}

// Returns the number of edges.
int add_graph(Group& group, std::string_view line, int n) {
  int edges = 0;
  int bits_left = 0;
  int sextet = 0;
  const char* next = line.data() + 1;
  for (int v = 1; v < n; ++v) {
    for (int u = 0; u < v; ++u) {
      if (!bits_left) {
        sextet = *next++ - 63;
        bits_left = 6;
      }
      const int bit = sextet >> --bits_left & 1;
      group.rows[v][group.size] |= bit << u;
      group.rows[u][group.size] |= bit << v;
      edges += bit;
    }
  }
  return edges;
}

}  // namespace

std::vector<uint8_t> small_graph_depths(std::string_view text) {
  std::vector<uint8_t> results;
  std::vector<Entry> table;
  std::array<Group, kMaxSmallGraph + 1> groups;
  for (size_t index = 0; !text.empty(); ++index) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const int n = vertices_if_plain(line);
    Group& group = groups[n];
    results.insert(results.end(), {uint8_t(n), uint8_t(n ? add_graph(group, line, n) : 0), 0});
    if (!n) continue;
    group.lines[group.size++] = index;
    if (group.size == kGraphs) solve(group, n, table, results);
  }
  for (int n = 2; n <= kMaxSmallGraph; ++n) {
    if (groups[n].size) solve(groups[n], n, table, results);
  }
  return results;
}

}  // namespace td

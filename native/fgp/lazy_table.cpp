#include "fgp/lazy_table.hpp"

namespace td {

constexpr int kTicksToLookUp = 30;
constexpr int kTicksPerVertex = 50;

LazyTable::LazyTable(const Graph& graph, int small, std::shared_ptr<Limits> limits)
    : LazyTable(FullWordGraph(graph), small, std::move(limits)) {}

LazyTable::LazyTable(FullWordGraph graph, int small, std::shared_ptr<Limits> limits)
    : graph_(std::move(graph)),
      t_(small),
      limits_(limits),
      memo_(limits),
      recent_(graph_.size() + 2) {}

std::optional<bool> LazyTable::at_most(Set state, int k, Meter& meter) {
  if (!state || state & ~graph_.all() || graph_.first_component(state) != state) {
    throw std::invalid_argument("not a connected set");
  }
  meter_ = &meter;
  try {
    k = std::clamp(k, 0, count(state));
    const Answer answer = ask(state, k);
    // Quick answers are not remembered, but this one has to show in `lower`.
    if (!answer.yes && lower(state) <= k) note_failure(state, k, answer.obstacle);
    return answer.yes;
  } catch (const Paused&) {
    return std::nullopt;
  }
}

std::optional<int> LazyTable::depth(Set set, int cap, Meter& meter) {
  if (count(set) <= 2) return std::min(count(set), cap);
  if (count(set) > t_) {
    if (!naive_) naive_.reset(new LazyTable(graph_, graph_.size(), limits_));
    return naive_->depth(set, cap, meter);
  }
  for (int k = floor(set); k < cap; ++k) {
    const std::optional<bool> fits = at_most(set, k, meter);
    if (!fits) return std::nullopt;
    if (*fits) return k;
  }
  return cap;
}

int LazyTable::floor(Set state) const {
  const StateEntry* entry = memo_.find(state);
  return std::max<int>(std::min(2, count(state)), entry ? entry->floor : 0);
}

int LazyTable::lower(Set state) const {
  const StateEntry* entry = memo_.find(state);
  return std::max<int>(floor(state), entry ? entry->lower : 0);
}

int LazyTable::upper(Set state) const {
  const StateEntry* entry = memo_.find(state);
  const bool is_small = count(state) <= t_;
  return std::min<int>(is_small ? count(state) : kInfinite, entry ? entry->upper : kInfinite);
}

Ints LazyTable::order(Set state) const {
  Ints order;
  for (Set rest = state; rest;) {
    const Set part = graph_.first_component(rest);
    const StateEntry* entry = memo_.find(part);
    const int root = entry && entry->upper != kInfinite ? entry->root : first_of(part);
    order.push_back(root);
    rest ^= only(root);
  }
  return order;
}

LazyTable::Answer LazyTable::ask(Set state, int k, const Roots* above) {
  const int size = count(state);
  if (size <= t_ && size <= k) return {true};
  if (k == 0) return {false, lowest(state)};
  if (k == 1 && size > 1)
    return {false, lowest(state) | lowest(graph_.row(first_of(state)) & state)};
  k = std::min(k, size);  // a finite td* is at most the size
  meter_->spend(kTicksToLookUp);
  const StateEntry* entry = memo_.find(state);
  if (entry && entry->upper <= k) return {true};
  if (entry && entry->floor > k) return {false, entry->obstacle};
  if (entry && entry->lower > k) return {false};
  if (size > t_ && count(graph_.neighbours(state)) > t_) return {false};
  return expand(state, k, above);
}

LazyTable::Answer LazyTable::ask_components(Set set, int k, const Roots& above) {
  if (set && graph_.first_component(set) == set) return ask(set, k, &above);
  Set largest = 0;
  while (set) {
    Set part = graph_.first_component(set);
    set ^= part;
    if (count(part) > count(largest)) std::swap(part, largest);
    if (!part) continue;
    if (const Answer answer = ask(part, k); !answer.yes) return answer;
  }
  return largest ? ask(largest, k) : Answer{true};
}

LazyTable::Answer LazyTable::expand(Set state, int k, const Roots* above) {
  meter_->spend(kTicksPerVertex * count(state));
  if (meter_->exhausted()) throw Paused();
  Roots roots(graph_, state, k, t_);
  if (above) roots.inherit(*above);
  Set obstacle = 0;
  if (roots.open()) {
    if (recent_[k + 1].any_within(state, [&](Set known) { return obstacle = known; })) {
      return {false, obstacle};
    }
    recent_[k].any_within(state, [&](Set known) {
      roots.must_hit(known);
      return !roots.open();
    });
  }
  if (roots.open()) obstacle = dense_minor(graph_, state, k + 1);
  while (roots.open() && !obstacle) {
    const int root = roots.next();
    const Answer answer = ask_components(state ^ only(root), k - 1, roots);
    if (answer.yes) {
      note_root(state, root);
      return answer;
    }
    if (answer.obstacle) {
      roots.must_hit(answer.obstacle);
    } else {
      roots.failed(root);
    }
  }
  if (!roots.possible()) obstacle = connected_hull(roots.reasons(), state);
  if (obstacle) recent_[k + 1].add(obstacle);
  note_failure(state, k, obstacle);
  return {false, obstacle};
}

void LazyTable::note_failure(Set state, int k, Set obstacle) {
  StateEntry& entry = entry_of(state);
  if (obstacle) {
    entry.floor = k + 1;
    entry.obstacle = obstacle;
  } else {
    entry.lower = k + 1;
  }
}

void LazyTable::note_root(Set state, int root) {
  int deepest = 0;
  for (Set rest = state ^ only(root), part; rest; rest ^= part) {
    part = graph_.first_component(rest);
    deepest = std::max(deepest, upper(part));
  }
  StateEntry& entry = entry_of(state);
  entry.upper = deepest + 1;
  entry.root = root;
}

StateEntry& LazyTable::entry_of(Set state) {
  StateEntry* known = memo_.find(state);
  return known ? *known : memo_.add({state, 0, 0, 0, kInfinite, 0});
}

// The union of some obstacles need not be connected. Vertices of the state join its pieces.
Set LazyTable::connected_hull(Set part, Set state) const {
  for (Set piece; (piece = graph_.first_component(part)) != part;) {
    const Set around = graph_.neighbours(piece) & state;
    const Set bridges = around & graph_.touched(part ^ piece);
    part |= bridges ? lowest(bridges) : around;
  }
  return part;
}

}  // namespace td

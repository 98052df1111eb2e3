#include "upper/sink_move.hpp"

#include <algorithm>

namespace td {
namespace {

constexpr int kMaxLifted = 3;
constexpr int kLargeBag = 8;

}  // namespace

SinkMove::SinkMove(const Graph& graph, BagTree& tree, Random& random, Meter& meter)
    : graph_(graph), tree_(tree), random_(random), meter_(meter) {}

int SinkMove::attempt(int v, double tolerance, double negligible) {
  negligible_ = negligible;
  const int home = tree_.bag_of(v);
  meter_.spend(30);
  own_size_ = graph_.weight(v);
  own_floor_ = tree_.floor_weight(v);
  const bool is_leaf =
      tree_.bags[home].size == own_size_ && tree_.bags[home].below < own_floor_ + 1;
  if (is_leaf) return v;
  if (!trace_neighbours(v, home)) return v;
  const Rest rest = descend(home, (tree_.weight(home) + tree_.offset) * tolerance - tree_.offset);
  if (rest.step < 0) return v;
  apply(v, rest);
  return lifted_.empty() ? v : lifted_[0];
}

SinkMove::Trace& SinkMove::start_trace(int bag, int branch) {
  return traces_[bag] = {stamp_, branch, -1, -1, -1, 0, 0, 0, 0, 0};
}

// Links up the bags between `home` and v's lower neighbours. False if v is plainly stuck: it has
// too many neighbours to lift in two branches, and these make up nearly all the weight.
bool SinkMove::trace_neighbours(int v, int home) {
  if (traces_.size() < tree_.bags.size()) traces_.resize(2 * tree_.bags.size());
  ++stamp_;
  neighbours_.clear();
  start_trace(home, home);
  const double below = tree_.bags[home].below;
  double blocked = 0;
  double heaviest_blocked = 0;
  int64_t work = 0;
  for (int u : graph_[v]) {
    const int bag = tree_.bag_of(u);
    work += 6;
    if (traces_[bag].stamp != stamp_) {
      walk_.clear();
      int above = bag;
      for (; above >= 0 && traces_[above].stamp != stamp_; above = tree_.parent_of(above)) {
        walk_.push_back(above);
      }
      work += 10 * walk_.size();
      const int branch = above == home ? walk_.back() : above < 0 ? -1 : traces_[above].branch;
      for (auto next = walk_.rbegin(); next != walk_.rend(); above = *next++) {
        Trace& trace = start_trace(*next, branch);
        if (branch >= 0) trace.next_sibling = std::exchange(traces_[above].first_child, *next);
      }
    }
    Trace& trace = traces_[bag];
    if (trace.branch < 0) continue;
    neighbours_.push_back({u, std::exchange(trace.first_here, neighbours_.size())});
    ++trace.here;
    trace.weight_here += graph_.weight(u);
    trace.floors_here += tree_.floor_weight(u);
    if (bag == home || ++traces_[trace.branch].in_branch != kMaxLifted + 1) continue;
    const double weight = tree_.weight(trace.branch);
    blocked += weight;
    heaviest_blocked = std::max(heaviest_blocked, weight);
    if (tree_.bags[home].size >= kLargeBag && blocked > 0.95 * below &&
        blocked - heaviest_blocked > 0.1 * below) {
      meter_.spend(work);
      return false;
    }
  }
  meter_.spend(work);
  return true;
}

// Adds the neighbours under `child` to those to lift, unless that makes more than `limit`.
bool SinkMove::gather_lift(int child, int limit) {
  const size_t bags_before = lift_bags_.size();
  const size_t lifted_before = lifted_.size();
  lift_bags_.push_back(child);
  for (size_t head = bags_before; head < lift_bags_.size(); ++head) {
    const Trace& trace = traces_[lift_bags_[head]];
    if (std::ssize(lifted_) + trace.here > limit) {
      lift_bags_.resize(bags_before);
      lifted_.resize(lifted_before);
      return false;
    }
    for (int i = trace.first_here; i >= 0; i = neighbours_[i].next)
      lifted_.push_back(neighbours_[i].vertex);
    for (int c = trace.first_child; c >= 0; c = traces_[c].next_sibling) lift_bags_.push_back(c);
    meter_.spend(8);
  }
  return true;
}

// Picks heavy children with few neighbours, and works out the weights with those lifted.
void SinkMove::try_lift(Step& step) {
  for (int round = 0; round < 2; ++round) {
    int* chosen = nullptr;
    double total = 0;
    for (int* link = &traces_[step.bag].first_child; *link >= 0;
         link = &traces_[*link].next_sibling) {
      const double weight = tree_.weight(*link);
      const double count = std::max(1, traces_[*link].in_branch);
      if (count > kMaxLifted || weight < 0.02 * step.below) continue;
      const double appeal = weight / (count * count * count);
      total += appeal;
      if (!chosen || random_.unit() * total < appeal) chosen = link;
    }
    if (!chosen || !gather_lift(*chosen, kMaxLifted)) break;
    *chosen = traces_[*chosen].next_sibling;
    if (random_.below(4)) break;
  }
  if (lifted_.empty()) return;
  lifted_floors_ = 0;
  for (int bag : lift_bags_) {
    traces_[bag].below = std::max(0.0, tree_.bags[bag].below - traces_[bag].floors_here);
    lifted_floors_ += traces_[bag].floors_here;
  }
  step.below += lifted_floors_;
  for (auto bag = lift_bags_.rbegin(); bag != lift_bags_.rend(); ++bag) {
    const Trace& trace = traces_[*bag];
    const int parent = tree_.bags[*bag].parent;
    double& below = parent == step.bag ? step.below : traces_[parent].below;
    const double after = tree_.weight(tree_.bags[*bag].size - trace.weight_here, trace.below);
    below = std::max(0.0, below - tree_.weight(*bag)) + after;
  }
  step.size += graph_.weight_of(lifted_);
  lift_step_ = steps_.size();
}

// Returns the best place on one random way down, if its weight is below `limit`.
SinkMove::Rest SinkMove::descend(int home, double limit) {
  steps_.clear();
  dragged_.clear();
  lift_bags_.clear();
  lifted_.clear();
  lift_step_ = -1;
  Rest best{.weight = limit};
  // The weight of home's subtree is fixed + scale * (the weight of the current bag's subtree).
  double fixed = 0;
  double scale = 1;
  double carried = own_floor_;
  uint64_t dice = random_.next();
  for (int bag = home;; dice = dice >> 8 | dice << 56) {
    const int moved_out = bag == home ? own_size_ : 0;
    Step step{bag, tree_.bags[bag].size - moved_out, tree_.bags[bag].below, 0, 0, dragged_.size()};
    if (bag == home) step.below = std::max(0.0, step.below - own_floor_);
    if (lifted_.empty() && (dice & 15) < (bag == home ? 11 : 3)) {
      try_lift(step);
      if (!lifted_.empty()) best = {.weight = limit};
    }
    int next = -1;
    int choices = 0;
    const bool at_random = (dice >> 4 & 15) < 2;
    for (int c = traces_[bag].first_child; c >= 0; c = traces_[c].next_sibling) {
      const double weight = tree_.weight(c);
      step.touched += weight;
      dragged_.push_back(c);
      if (at_random ? !random_.below(++choices) : weight >= step.followed) {
        next = c;
        step.followed = weight;
      }
    }
    meter_.spend(40 + 8 * (dragged_.size() - step.dragged_from));

    const double untouched = std::max(0.0, step.below - step.touched);
    const double own = tree_.weight(own_size_, carried + step.touched);
    double weight = tree_.weight(step.size, untouched + own);
    // With no neighbour further down, v needs to be below its neighbours in this bag only.
    const bool has_lift = lift_step_ == std::ssize(steps_);
    const int near = traces_[bag].weight_here + (has_lift ? graph_.weight_of(lifted_) : 0);
    const bool splits = next < 0 && near < step.size && own > negligible_ * untouched;
    if (splits) {
      const double near_floors = traces_[bag].floors_here + (has_lift ? lifted_floors_ : 0);
      const double far = tree_.weight(step.size - near, std::max(0.0, untouched - near_floors));
      weight = tree_.weight(near, own + near_floors + far);
    }
    const bool stays_put =
        bag == home && lifted_.empty() && !splits && untouched <= negligible_ * own;
    weight = fixed + scale * weight;
    if (!stays_put && weight <= best.weight * (1 + 1e-9))
      best = {int(steps_.size()), splits, weight};
    steps_.push_back(step);
    if (next < 0) return best;

    carried += step.touched - step.followed;
    fixed += scale * tree_.weight(step.size, untouched);
    scale *= tree_.powers[step.size];
    if (fixed + scale * (carried + step.followed / 2) > best.weight) return best;
    bag = next;
  }
}

void SinkMove::apply(int v, const Rest& rest) {
  Vector<BagTree::Bag>& bags = tree_.bags;
  const int home = steps_[0].bag;
  const int above = tree_.parent_of(home);
  const double before = tree_.weight(home);
  for (int bag : lift_bags_) {
    bags[bag].size -= traces_[bag].weight_here;
    bags[bag].below = traces_[bag].below;
  }
  for (int u : lifted_) tree_.homes[u] = steps_[lift_step_].bag;

  // Keep, of the children met on the way, those that v did not go on into.
  if (rest.step + 1 < std::ssize(steps_)) dragged_.resize(steps_[rest.step + 1].dragged_from);
  double carried = own_floor_;
  for (int i = rest.step - 1; i >= 0; --i) {
    dragged_.erase(
        std::find(dragged_.begin() + steps_[i].dragged_from, dragged_.end(), steps_[i + 1].bag));
    carried += steps_[i].touched - steps_[i].followed;
  }
  double weight = settle(v, steps_[rest.step], rest.splits, carried);
  for (int i = rest.step - 1; i >= 0; --i) {
    const Step& step = steps_[i];
    bags[step.bag].size = step.size;
    bags[step.bag].below = std::max(0.0, step.below - step.touched) + weight;
    weight = tree_.weight(step.bag);
  }
  tree_.add_below(above, weight - before);
  meter_.spend(150 + 10 * dragged_.size());
}

// Puts v, with `dragged_` as its children, at the last bag. Returns the new weight of that place.
double SinkMove::settle(int v, Step& last, bool splits, double carried) {
  Vector<BagTree::Bag>& bags = tree_.bags;
  const double untouched = std::max(0.0, last.below - last.touched);
  const double children = carried + last.touched;
  const double own = tree_.weight(own_size_, children);
  auto add_bag = [&](BagTree::Bag bag) {
    bags.push_back(bag);
    return int(bags.size()) - 1;
  };
  bags[last.bag].size = last.size;

  if (!splits && last.size && untouched <= negligible_ * own) {
    tree_.homes[v] = last.bag;
    bags[last.bag].size += own_size_;
    bags[last.bag].below = untouched + children;
    for (int child : dragged_) bags[child].parent = last.bag;
    return tree_.weight(last.bag);
  }

  int top = last.bag;
  bags[top].below = untouched + own;
  if (splits) {
    top = add_bag({bags[last.bag].parent, 0, 0});
    auto raise = [&](int u) {
      tree_.homes[u] = top;
      bags[top].size += graph_.weight(u);
      bags[top].below += tree_.floor_weight(u);
    };
    for (int i = traces_[last.bag].first_here; i >= 0; i = neighbours_[i].next)
      raise(neighbours_[i].vertex);
    if (lift_step_ == &last - steps_.data()) std::for_each(lifted_.begin(), lifted_.end(), raise);
    bags[last.bag] = {top, last.size - bags[top].size, std::max(0.0, untouched - bags[top].below)};
    bags[top].below += own + tree_.weight(last.bag);
  }
  if (dragged_.size() == 1 && own_floor_ == 0) {
    tree_.homes[v] = dragged_[0];
    bags[dragged_[0]].size += own_size_;
    bags[dragged_[0]].parent = top;
  } else {
    tree_.homes[v] = add_bag({top, own_size_, children});
    for (int child : dragged_) bags[child].parent = tree_.homes[v];
  }
  return tree_.weight(top);
}

}  // namespace td

#include "thin/thin_search.hpp"

#include <cmath>
#include <queue>
#include <stdexcept>
#include <tuple>

namespace td {
namespace {

// A separator is tried at once if its score is at most this many times the limit on the size.
constexpr float kRipeScore = 1.3;
// So is the best one, while this many wait for each vertex.
constexpr int kMostWaiting = 4;
// The sizes of the parts that `shrink` tries, as shares of the set: the first, and at most the
// second.
constexpr double kSmallPart = 0.4;
constexpr double kMostBlamedPart = 0.95;
constexpr int kMostShapesKept = 2000;

Graph with_sorted_rows(const Graph& graph) {
  Graph sorted = graph_from_edges(graph.size(), edges_of(graph));
  sorted.floors = graph.floors;
  return sorted;
}

// Whether the path at the top of a tree could reach down to a rank below the highest floor. It
// would hold every vertex whose floor is that rank or more.
bool may_reach_below_floor(const Graph& graph, int depth, int highest_floor) {
  for (int rank = 1; rank < highest_floor; ++rank) {
    const int held = std::ranges::count_if(graph.floors, [&](int floor) { return floor >= rank; });
    if (held <= depth - rank + 1) return true;
  }
  return false;
}

}  // namespace

ThinSearch::ThinSearch(const Graph& graph, const std::shared_ptr<Limits>& limits)
    : graph_(with_sorted_rows(graph)),
      obstacles_(limits),
      shapes_(graph_, limits),
      bits_(graph.size() / 64 + 1) {
  if (graph.size() > PackedSets::kMostVertices) throw std::invalid_argument("too many vertices");
}

void ThinSearch::ask(IntSpan vertices, int depth) {
  if (depth < 0) throw std::invalid_argument("a negative depth");
  require_in_range(vertices, 0, graph_.size());
  question_.assign(vertices.begin(), vertices.end());
  std::ranges::sort(question_);
  if (std::ranges::adjacent_find(question_) != question_.end())
    throw std::invalid_argument("repeated vertex");
  shapes_.induce(question_, scratch_);
  if (!split(scratch_, {}) || part_sizes_.size() != 1)
    throw std::invalid_argument("not a connected set");
  depth_ = depth;
  is_begun_ = false;
  open_ = 0;
  answer_.reset();
}

std::optional<bool> ThinSearch::advance(Meter& meter) {
  if (!std::exchange(is_begun_, true)) open(question_, depth_, meter);
  while (open_ > 0 && !meter.exhausted()) step(frames_[open_ - 1], meter);
  if (open_ > 0 || !answer_) return std::nullopt;
  refutation_ = *answer_;
  return *answer_ == kFits;
}

void ThinSearch::forget() {
  open_ = 0;
  answer_.reset();
  obstacles_.clear();
  if (shapes_.count() > kMostShapesKept) shapes_.clear();
}

Ints ThinSearch::order() {
  Ints top_down;
  for (std::vector<Ints> pending = {question_}; !pending.empty();) {
    const Ints members = std::move(pending.back());
    pending.pop_back();
    const int separator = shapes_[shapes_.number_of(members, scratch_)].separator;
    // A set without a separator was small enough to be a path.
    if (separator == Shapes::kNone) {
      top_down.insert(top_down.end(), members.begin(), members.end());
      continue;
    }
    const Ints top = shapes_.sets.members(separator);
    for (int v : top) top_down.push_back(members[v]);
    split(scratch_, top);
    for (Ints& below : parts_of(members)) pending.push_back(std::move(below));
  }
  return Ints(top_down.rbegin(), top_down.rend());
}

// Gives an answer at once, or else makes a frame.
void ThinSearch::open(Ints members, int depth, Meter& meter) {
  meter.spend(60);
  const auto highest =
      std::ranges::max_element(members, {}, [&](int v) { return graph_.floor(v); });
  const int highest_floor = graph_.floor(*highest);
  const int highest_place = highest - members.begin();
  if (highest_floor > depth) {
    answer_ = obstacles_.add(IntSpan(highest, 1), highest_floor);
    return;
  }
  if (std::ssize(members) + highest_floor - 1 <= depth) {
    answer_ = kFits;
    return;
  }
  if (frames_.size() == open_) frames_.emplace_back();
  Frame& frame = frames_[open_];
  frame.shape = shapes_.number_of(members, frame.graph);
  meter.spend(10 * members.size() + 6 * frame.graph.targets.size());
  const Shapes::Known& known = shapes_[frame.shape];
  if (known.upper <= depth) {
    answer_ = kFits;
    return;
  }
  if (known.lower > depth) {
    answer_ = obstacles_.add(shapes_.obstacle_in(known, members), known.lower);
    return;
  }
  frame.members = std::move(members);
  frame.depth = depth;
  inherit(frame, open_ ? &frames_[open_ - 1] : nullptr, meter);
  frame.separators.start(frame.graph, depth - std::max(1, highest_floor - 1));
  frame.lone_root = may_reach_below_floor(frame.graph, depth, highest_floor) ? highest_place : -1;
  frame.waiting.clear();
  frame.waiting_vertices.clear();
  frame.parts.clear();
  frame.blame.assign(frame.graph.size(), 0);
  frame.stage = Stage::kSeparators;
  ++open_;
  for (size_t bound = frame.obstacles.size(); bound-- > size_t(depth) + 1;) {
    if (!frame.obstacles[bound].empty()) return close_refuted(frame, frame.obstacles[bound].back());
  }
}

void ThinSearch::inherit(Frame& frame, const Frame* parent, Meter& meter) {
  for (int v : frame.members) bits_[v / 64] |= uint64_t{1} << (v % 64);
  for (Ints& list : frame.obstacles) list.clear();
  frame.obstacles.resize(std::max<size_t>(frame.obstacles.size(), frame.depth + 1));
  auto keep_if_within = [&](int obstacle) {
    if (!obstacles_.lies_within(obstacle, bits_)) return;
    const size_t bound = obstacles_.bound(obstacle);
    if (bound >= frame.obstacles.size()) frame.obstacles.resize(bound + 1);
    frame.obstacles[bound].push_back(obstacle);
  };
  frame.first_new = obstacles_.count();
  if (parent) {
    for (const Ints& list : parent->obstacles) {
      std::ranges::for_each(list, keep_if_within);
      meter.spend(3 * list.size());
    }
  } else {
    for (int obstacle = 0; obstacle < obstacles_.count(); ++obstacle) keep_if_within(obstacle);
    meter.spend(3 * obstacles_.count());
  }
  for (int v : frame.members) bits_[v / 64] = 0;
}

void ThinSearch::file_new_obstacles(Frame& frame) {
  for (; frame.first_new < obstacles_.count(); ++frame.first_new) {
    const size_t bound = obstacles_.bound(frame.first_new);
    if (bound < frame.obstacles.size()) frame.obstacles[bound].push_back(frame.first_new);
  }
}

void ThinSearch::step(Frame& frame, Meter& meter) {
  if (answer_) return take_answer(frame, *std::exchange(answer_, std::nullopt), meter);
  if (!frame.parts.empty()) {
    const int room = frame.depth - frame.separator.size();
    return open(std::move(frame.parts.back()), room, meter);
  }
  if (is_ripe(frame)) return try_best(frame, meter);
  if (!frame.separators.is_finished()) {
    const Separators::News news = frame.separators.advance(meter);
    if (news == Separators::News::kSeparator) consider(frame, frame.separators.chosen(), meter);
    if (news == Separators::News::kTooLarge) is_ruled_out(frame, frame.separators.chosen(), meter);
    return;
  }
  if (frame.lone_root >= 0) {
    frame.separator.assign(1, std::exchange(frame.lone_root, -1));
    return begin_parts(frame, meter);
  }
  shrink(frame, meter);
}

void ThinSearch::shrink(Frame& frame, Meter& meter) {
  const int n = frame.graph.size();
  const int blamed = n - std::ranges::count(frame.blame, 0.0f);
  int size = 0;
  if (frame.stage == Stage::kSeparators) {
    frame.stage = Stage::kSmallPart;
    size = kSmallPart * n;
  } else if (frame.stage == Stage::kSmallPart) {
    frame.stage = Stage::kBlamedPart;
    size = blamed < kMostBlamedPart * n ? blamed : 0;
  } else {
    return close_refuted(frame, obstacles_.add(frame.members, frame.depth + 1));
  }
  if (size > 0) open(most_blamed(frame, size, meter), frame.depth, meter);
}

// Grows a connected set, by the neighbour with the most blame, and among equals breadth first.
Ints ThinSearch::most_blamed(const Frame& frame, int size, Meter& meter) const {
  meter.spend(frame.graph.size() + 40 * size);
  std::priority_queue<std::tuple<float, int, int>> near;
  std::vector<bool> is_seen(frame.graph.size());
  int lateness = 0;
  auto see = [&](int v) {
    if (is_seen[v]) return;
    is_seen[v] = true;
    ++lateness;
    near.emplace(frame.blame[v], -lateness, v);
  };
  see(std::ranges::max_element(frame.blame) - frame.blame.begin());
  Ints members;
  while (std::ssize(members) < size) {
    const int v = std::get<2>(near.top());
    near.pop();
    members.push_back(frame.members[v]);
    std::ranges::for_each(frame.graph[v], see);
  }
  std::ranges::sort(members);
  return members;
}

void ThinSearch::take_answer(Frame& frame, int answer, Meter& meter) {
  file_new_obstacles(frame);
  if (answer != kFits && obstacles_.bound(answer) > frame.depth)
    return close_refuted(frame, answer);
  if (frame.stage != Stage::kSeparators) return;
  if (answer == kFits) {
    frame.parts.pop_back();
    if (frame.parts.empty()) close_with_tree(frame);
  } else {
    frame.parts.clear();
    restrict(frame, answer, meter);
  }
}

// The score is the depth that the tree would have if all its separators did as well as this one.
void ThinSearch::consider(Frame& frame, IntSpan separator, Meter& meter) {
  if (is_ruled_out(frame, separator, meter)) return;
  meter.spend(5 * frame.graph.size() + 3 * frame.graph.targets.size());
  if (!split(frame.graph, separator)) return;
  const float halvings = std::log2(float(frame.graph.size()) / largest_of(part_sizes_));
  const int size = separator.size();
  frame.waiting.push_back({size / halvings, int(frame.waiting_vertices.size()), size});
  std::push_heap(frame.waiting.begin(), frame.waiting.end());
  frame.waiting_vertices.insert(frame.waiting_vertices.end(), separator.begin(), separator.end());
}

// Whether the best separator that waits is about as good as any that may still come.
bool ThinSearch::is_ripe(const Frame& frame) const {
  if (frame.waiting.empty()) return false;
  const bool is_crowded = std::ssize(frame.waiting) > kMostWaiting * frame.graph.size();
  const bool is_good = frame.waiting.front().score <= kRipeScore * frame.separators.size_limit();
  return is_good || is_crowded || frame.separators.is_finished();
}

void ThinSearch::try_best(Frame& frame, Meter& meter) {
  meter.spend(60);
  std::pop_heap(frame.waiting.begin(), frame.waiting.end());
  const Candidate best = frame.waiting.back();
  frame.waiting.pop_back();
  const auto first = frame.waiting_vertices.begin() + best.start;
  frame.separator.assign(first, first + best.size);
  if (frame.waiting.empty()) frame.waiting_vertices.clear();
  if (!is_ruled_out(frame, frame.separator, meter)) begin_parts(frame, meter);
}

void ThinSearch::begin_parts(Frame& frame, Meter& meter) {
  meter.spend(10 * frame.graph.size() + 3 * frame.graph.targets.size());
  split(frame.graph, frame.separator);
  frame.parts = parts_of(frame.members);
  std::ranges::stable_sort(frame.parts, {}, &Ints::size);
}

// Looks through all the obstacles. The one that rules it out by most is kept at hand from then on.
bool ThinSearch::is_ruled_out(Frame& frame, IntSpan separator, Meter& meter) {
  int best = -1;
  std::pair<int, int> best_merit = {0, 0};  // no excess is no merit
  auto look_at = [&](int obstacle) {
    int excess = obstacles_.bound(obstacle) + separator.size() - frame.depth;
    for (int v : separator) excess -= obstacles_.has(obstacle, frame.members[v]) ? 1 : 0;
    const std::pair<int, int> merit = {excess, -obstacles_.size(obstacle)};
    if (merit <= best_merit) return;
    best = obstacle;
    best_merit = merit;
  };
  for (int slack = 0; std::ssize(separator) - slack >= std::max(1, best_merit.first); ++slack) {
    const Ints& list = frame.obstacles[frame.depth - slack];
    std::ranges::for_each(list, look_at);
    meter.spend((2 + separator.size()) * list.size());
  }
  if (best >= 0) restrict(frame, best, meter);
  return best >= 0;
}

void ThinSearch::restrict(Frame& frame, int obstacle, Meter& meter) {
  meter.spend(3 * frame.graph.size());
  const int slack = frame.depth - obstacles_.bound(obstacle);
  const float weight = std::ldexp(1.0f, -slack);
  frame.separators.slacks.add(slack, [&](int v) {
    const bool is_member = obstacles_.has(obstacle, frame.members[v]);
    frame.blame[v] += is_member ? weight : 0;
    return is_member;
  });
}

void ThinSearch::close_with_tree(Frame& frame) {
  Shapes::Known& known = shapes_[frame.shape];
  known.separator = shapes_.sets.add(frame.separator);
  known.upper = frame.depth;
  answer_ = kFits;
  --open_;
}

void ThinSearch::close_refuted(Frame& frame, int obstacle) {
  shapes_.note_obstacle(frame.shape, frame.members, obstacles_.members(obstacle),
                        obstacles_.bound(obstacle));
  answer_ = obstacle;
  --open_;
}

// Finds the components without the separator. Returns whether each touches all of it, as they do
// exactly if it holds no smaller separator.
bool ThinSearch::split(const Graph& graph, IntSpan separator) {
  constexpr int kUnseen = -1;
  constexpr int kOnTop = -2;
  part_of_.assign(graph.size(), kUnseen);
  touched_by_.assign(graph.size(), kUnseen);
  part_sizes_.clear();
  for (int v : separator) part_of_[v] = kOnTop;
  for (int seed = 0; seed < graph.size(); ++seed) {
    if (part_of_[seed] != kUnseen) continue;
    const int part = part_sizes_.size();
    size_t touched = 0;
    part_of_[seed] = part;
    queue_.assign(1, seed);
    for (size_t head = 0; head < queue_.size(); ++head) {
      for (int u : graph[queue_[head]]) {
        if (part_of_[u] == kUnseen) {
          part_of_[u] = part;
          queue_.push_back(u);
        } else if (part_of_[u] == kOnTop && touched_by_[u] != part) {
          touched_by_[u] = part;
          ++touched;
        }
      }
    }
    if (touched < separator.size()) return false;
    part_sizes_.push_back(queue_.size());
  }
  return true;
}

// The components that `split` has found, with the vertices of the whole graph.
std::vector<Ints> ThinSearch::parts_of(IntSpan members) const {
  std::vector<Ints> parts(part_sizes_.size());
  for (size_t part = 0; part < parts.size(); ++part) parts[part].reserve(part_sizes_[part]);
  for (size_t v = 0; v < members.size(); ++v) {
    if (part_of_[v] >= 0) parts[part_of_[v]].push_back(members[v]);
  }
  return parts;
}

}  // namespace td

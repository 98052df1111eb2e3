#include "thin/separators.hpp"

namespace td {
namespace {

constexpr int kUnseen = -2;

// Every vertex once, so that the first few are spread over the graph.
void scatter(int size, Ints& order) {
  int stride = std::max(1, int(0.382 * size));
  while (std::gcd(stride, size) > 1) ++stride;
  order.clear();
  for (int v = size / 2; std::ssize(order) < size; v = (v + stride) % size) order.push_back(v);
}

}  // namespace

void Separators::start(const Graph& graph, int most_size) {
  const int n = graph.size();
  graph_ = &graph;
  most_size_ = most_size;
  size_limit_ = 1;
  done_size_ = 0;
  is_finished_ = most_size < 1;
  places_.assign(n, kAnywhere);
  next_sizes_.assign(n, 1);
  came_from_.assign(n, kUnseen);
  slacks.start(n, most_size);
  is_too_large_ = false;
  not_left_.clear();
  trail_.clear();
  choices_.clear();
  options_.clear();
  scatter(n, first_vertices_);
  ask(Question::kFirstVertex, first_vertices_);
}

Separators::News Separators::advance(Meter& meter) {
  if (std::exchange(is_too_large_, false) && may_go_on()) next_sizes_[chosen()[0]] = least_size();
  while (!is_finished_ && !meter.exhausted()) {
    if (choices_.empty()) {
      end_round();
      break;
    }
    if (const News news = take_next_option(meter); news != News::kNone) return news;
  }
  return News::kNone;
}

void Separators::end_round() {
  undo_to(0);
  const int least = std::ranges::min(next_sizes_);
  is_finished_ = least > most_size_;
  if (is_finished_) return;
  done_size_ = size_limit_;
  size_limit_ = std::min(most_size_, std::max(least, 2 * size_limit_ + 1));
  ask(Question::kFirstVertex, first_vertices_);
}

void Separators::ask(Question question, IntSpan options) {
  choices_.push_back({question, options_.size(), options_.size(), trail_.size()});
  options_.insert(options_.end(), options.begin(), options.end());
}

Separators::News Separators::take_next_option(Meter& meter) {
  Choice& choice = choices_.back();
  undo_to(choice.trail_size);
  for (; choice.next < options_.size(); ++choice.next) {
    meter.spend(8);
    const bool is_first = choice.next == choice.first;
    if (!is_first && !rule_out(choice.question, options_[choice.next - 1])) break;
    const int v = options_[choice.next];
    if (!is_option(choice.question, v)) {
      if (choice.question == Question::kFirstVertex) next_sizes_[v] = INT32_MAX;
      continue;
    }
    choice.trail_size = trail_.size();
    ++choice.next;
    return try_option(choice.question, v, meter);
  }
  options_.resize(choice.first);
  choices_.pop_back();
  return News::kNone;
}

bool Separators::is_option(Question question, int v) const {
  if (question == Question::kLeftNeighbour) return places_[v] & kLeft;
  if (question == Question::kRightNeighbour) return places_[v] & kRight;
  return may_choose(v);
}

// What follows for a vertex that is not the answer. Returns whether it still has a place.
bool Separators::rule_out(Question question, int v) {
  switch (question) {
    case Question::kFirstVertex:
      return narrow(v, kLeft | kRight);
    case Question::kLeftNeighbour:
      // Any component may be called the right one, so the first neighbour outside X is on the left.
      return may_choose(v) && narrow(v, kTop);
    case Question::kRightNeighbour:
      return narrow(v, kLeft | kTop);
    default:
      return narrow(v, kLeft);
  }
}

Separators::News Separators::try_option(Question question, int v, Meter& meter) {
  meter.spend(15);
  switch (question) {
    case Question::kFirstVertex:
      if (next_sizes_[v] > size_limit_) return News::kNone;
      next_sizes_[v] = INT32_MAX;
      choose(v);
      ask(Question::kLeftNeighbour, (*graph_)[v]);
      return News::kNone;
    case Question::kLeftNeighbour:
      put_on(kLeft, v, meter);
      ask(Question::kRightNeighbour, (*graph_)[chosen()[0]]);
      return News::kNone;
    case Question::kRightNeighbour:
      put_on(kRight, v, meter);
      return choose_forced(meter) ? cut_next_path(meter) : News::kNone;
    default:
      choose(v);
      return cut_next_path(meter);
  }
}

// Its neighbours cannot be on the other side then. One that must be there is left to `find_path`.
void Separators::put_on(Place side, int v, Meter& meter) {
  meter.spend(3 * graph_->degree(v));
  narrow(v, side);
  for (int u : (*graph_)[v]) narrow(u, side | kTop);
}

// In a dense graph that is most of a separator. Returns whether all of them are allowed.
bool Separators::choose_forced(Meter& meter) {
  for (int v : not_left_) {
    if (places_[v] != kTop) continue;
    if (!slacks.allows(v) || std::ssize(chosen()) == most_size_) return false;
    meter.spend(10 + most_size_ / 4);
    choose(v);
  }
  return true;
}

// Asks where some path is crossed, if one is left.
Separators::News Separators::cut_next_path(Meter& meter) {
  const int size = chosen().size();
  if (size > size_limit_ && size >= next_sizes_[chosen()[0]]) return News::kNone;
  if (!touches_both_sides(meter)) return News::kNone;
  find_path(meter);
  if (least_size() > size_limit_) {
    is_too_large_ = least_size() < next_sizes_[chosen()[0]] && may_go_on();
    return is_too_large_ ? News::kTooLarge : News::kNone;
  }
  if (path_.empty()) return size > done_size_ ? News::kSeparator : News::kNone;
  ask(Question::kCrossing, path_);
  return News::kNone;
}

// Of a separator that holds the chosen vertices, and crosses the last path.
int Separators::least_size() const { return chosen().size() + (path_.empty() ? 0 : 1); }

bool Separators::may_go_on() const {
  if (path_.empty()) return slacks.holds();
  return least_size() <= most_size_ &&
         std::ranges::any_of(path_, [&](int v) { return may_choose(v); });
}

void Separators::choose(int v) {
  slacks.push(v);
  trail_.push_back({v, places_[v]});
  places_[v] = kChosen;
}

// Returns whether one of these places is left to a vertex that is not chosen.
bool Separators::narrow(int v, uint8_t places) {
  const uint8_t before = places_[v];
  const uint8_t after = before & places;
  if (!after) return false;
  if (after == before) return true;
  trail_.push_back({v, before});
  places_[v] = after;
  if ((before & kLeft) && !(after & kLeft)) not_left_.push_back(v);
  return true;
}

// Whether each chosen vertex still can. If only one neighbour may be on a side, it is put there.
bool Separators::touches_both_sides(Meter& meter) {
  for (int v : chosen()) {
    meter.spend(4 + 2 * graph_->degree(v));
    for (const Place side : {kLeft, kRight}) {
      int count = 0;
      int last = -1;
      for (int u : (*graph_)[v]) {
        if (!(places_[u] & side)) continue;
        ++count;
        last = u;
      }
      if (count == 0) return false;
      if (count == 1) narrow(last, side);
    }
  }
  return true;
}

// From a vertex that cannot be on the right to one that cannot be on the left. That may be the
// same. If there is no such path, the chosen vertices are a separator.
void Separators::find_path(Meter& meter) {
  queue_.clear();
  int end = -1;
  auto reach = [&](int v, int from) {
    if (places_[v] == kChosen || came_from_[v] != kUnseen) return;
    came_from_[v] = from;
    queue_.push_back(v);
    if (end < 0 && !(places_[v] & kRight)) end = v;
  };
  for (int v : not_left_) reach(v, -1);
  for (size_t head = 0; end < 0 && head < queue_.size(); ++head) {
    const int v = queue_[head];
    meter.spend(4 + 2 * graph_->degree(v));
    for (int u : (*graph_)[v]) reach(u, v);
  }
  path_.clear();
  for (int v = end; v >= 0; v = came_from_[v]) path_.push_back(v);
  for (int v : queue_) came_from_[v] = kUnseen;
}

void Separators::undo_to(size_t trail_size) {
  for (; trail_.size() > trail_size; trail_.pop_back()) {
    const auto [v, before] = trail_.back();
    if (places_[v] == kChosen) {
      slacks.pop();
    } else if ((before & kLeft) && !(places_[v] & kLeft)) {
      not_left_.pop_back();
    }
    places_[v] = before;
  }
}

}  // namespace td

// The stand-alone checker of checker/check.cpp, as a kernel.
#pragma once

#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace td {

class EmbeddedChecker {
 public:
  // With more than `most_images` images of its sets, it grows siblings and does not index them.
  EmbeddedChecker(int threads, double most_bytes, double most_images);

  // Returns the lower and the upper bound. A refusal is std::invalid_argument, and a stop
  // bad_alloc.
  std::pair<int, int> check(const std::string& graph, const std::string& certificate);

  // For tests. The same check, from this limit on the load for each vertex. Whatever its verdict,
  // it returns the limit, the height and the members of each set that was kept.
  using KeptSets = std::vector<std::tuple<int, int, std::vector<int>>>;
  KeptSets trace(const std::string& graph, const std::string& certificate, double first_limit);

  // Any thread may call these meanwhile.
  void stop();
  int height() const;
  int64_t sets() const;
  double fraction() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace td

#include "exact/top_down.hpp"

#include "base/parallel.hpp"
#include "exact/separator_solver.hpp"

namespace td {
namespace {

template <int W>
class TopDown : public Search {
 public:
  using Set = Bits<W>;
  using Solver = SeparatorSolver<W>;
  using Branch = typename Solver::Branch;

  TopDown(const Graph& graph, int depth, IntSpan automorphisms, std::shared_ptr<Limits> limits)
      : graph_(graph), depth_(depth), memo_(limits) {
    const size_t n = graph.size();
    require_in_range(automorphisms, 0, n);
    for (; automorphisms.size() >= n; automorphisms = automorphisms.subspan(n)) {
      automorphisms_.emplace_back(automorphisms.begin(), automorphisms.begin() + n);
    }
    Meter unused(limits, 0);
    Solver solver(graph_, automorphisms_, memo_, unused);
    answer_ = solver.quick_answer(graph_.all, depth);
    solver.start(graph_.all, pool_);
  }

  // The threads share the branches of the whole graph's first separator, and the memo.
  std::optional<bool> advance(Meter& meter, int threads) override {
    std::atomic<int64_t> work = 0;
    const int workers = meter.left() < 2'000'000 ? 1 : threads;
    run_workers(workers, [&](int) {
      Meter own = meter.fork(meter.left());
      Solver solver(graph_, automorphisms_, memo_, own);
      std::vector<Branch> branches;
      while (take(branches, own)) work_on(solver, branches);
      work += own.work();
    });
    meter.spend(work / workers);
    if (!answer_ && pool_.empty()) answer_ = false;
    return answer_;
  }

  Ints order() const override {
    Ints order;
    for (std::vector<Set> pending = {graph_.all}; !pending.empty();) {
      const Set set = pending.back();
      pending.pop_back();
      // A set without a separator was small enough to be a path.
      const Known<W> known = memo_.find(set);
      const Set top = known.upper ? known.separator : set;
      top.each([&](int v) { order.push_back(v); });
      for (Set rest = set - top; rest.any();) pending.push_back(graph_.take_component(rest));
    }
    std::reverse(order.begin(), order.end());
    return order;
  }

 private:
  // Waits for a branch, for as long as another thread may still add one.
  bool take(std::vector<Branch>& branches, Meter& meter) {
    for (;; std::this_thread::yield()) {
      const std::lock_guard lock(lock_);
      if (answer_ || meter.exhausted() || (pool_.empty() && !busy_)) return false;
      if (pool_.empty()) continue;
      branches.assign(1, pool_.back());
      pool_.pop_back();
      ++busy_;
      return true;
    }
  }

  // Does a few steps, and gives back what is left. A step that is cut short is given back too.
  void work_on(Solver& solver, std::vector<Branch>& branches) {
    std::optional<bool> answer;
    std::exception_ptr error;
    Branch branch;
    try {
      for (int steps = 0; steps < 200 && !answer && !branches.empty(); ++steps) {
        branch = branches.back();
        branches.pop_back();
        answer = solver.step(graph_.all, depth_, branch, branches);
      }
    } catch (const typename Solver::Paused&) {
      branches.push_back(branch);
    } catch (...) {
      error = std::current_exception();
    }
    const std::lock_guard lock(lock_);
    --busy_;
    if (answer) answer_ = answer;
    pool_.insert(pool_.end(), branches.begin(), branches.end());
    if (error) std::rethrow_exception(error);
  }

  const BitGraph<W> graph_;
  const int depth_;
  std::vector<Ints> automorphisms_;
  SetTable<Known<W>> memo_;

  std::mutex lock_;
  std::vector<Branch> pool_;
  int busy_ = 0;
  std::optional<bool> answer_;
};

}  // namespace

std::unique_ptr<Search> top_down_search(const Graph& graph, int depth, IntSpan automorphisms,
                                        std::shared_ptr<Limits> limits) {
  return make_search<Search, TopDown, 1, 2, 8, 32>(graph, depth, automorphisms, limits);
}

}  // namespace td

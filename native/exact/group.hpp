// A group of automorphisms, in the form that finds one image for all the sets of an orbit.
//
// It is a chain of subgroups down to the identity. Each step tries one element of every coset, and
// keeps the images that score highest. A score depends only on how the image meets the orbits of
// the next subgroup, so the images that are left at the end are the same for every set of an orbit.
// The idea is that of Jefferson, Jonauskyte, Pfeiffer and Waldecker, "Minimal and canonical
// images".
#pragma once

#include <array>
#include <stdexcept>

#include "base/limits.hpp"
#include "exact/bits.hpp"

namespace td {

class Group {
 public:
  static constexpr int kMaxSteps = 16;
  static constexpr int kMaxCosets = 512;

  // An element, as its coset at each step.
  using Element = std::array<uint16_t, kMaxSteps>;

  // The group of the identity alone.
  explicit Group(int size) : size_(size), stabilisers_(size) {
    for (int v = 0; v < size; ++v) representatives_.push_back(v);
  }

  // `cosets` has a permutation for each. `weights` is constant on the orbits of the next subgroup.
  void add_step(IntSpan cosets, IntSpan weights) {
    const int count = count_of(cosets);
    const int stride = (count + 15) / 16 * 16;
    if (!count || count > kMaxCosets || steps_.size() == kMaxSteps || std::ssize(weights) != size_)
      throw std::invalid_argument("not a step of a chain of subgroups");
    Step& step = steps_.emplace_back(Step{count, stride, {cosets.begin(), cosets.end()}, {}});
    step.scores.resize(size_ * stride);
    for (int i = 0; i < count * size_; ++i)
      step.scores[i % size_ * stride + i / size_] = weights[cosets[i]];
    order_ *= count;
  }

  // Row v of `to_representative` takes v to the least vertex of its orbit.
  void set_orbits(IntSpan to_representative) {
    if (count_of(to_representative) != size_)
      throw std::invalid_argument("a vertex lacks its permutation");
    to_representative_.assign(to_representative.begin(), to_representative.end());
    for (int v = 0; v < size_; ++v) representatives_[v] = to_representative[v * size_ + v];
  }

  void set_stabiliser(int representative, IntSpan generators) {
    count_of(generators);
    stabilisers_.at(representative).assign(generators.begin(), generators.end());
  }

  int size() const { return size_; }
  bool is_trivial() const { return steps_.empty(); }
  double order() const { return order_; }
  const Ints& representatives() const { return representatives_; }
  const int16_t* to_representative(int v) const { return &to_representative_[v * size_]; }
  std::span<const int16_t> stabiliser(int representative) const {
    return stabilisers_[representative];
  }

  int apply(const Element& element, int v) const {
    for (size_t i = 0; i < steps_.size(); ++i) v = steps_[i].cosets[element[i] * size_ + v];
    return v;
  }

  template <int W>
  struct Image {
    Bits<W> set;
    Element element;

    bool operator<(const Image& other) const { return set < other.set; }
    bool operator==(const Image& other) const { return set == other.set; }
  };

  // The image that stands for the orbit of `set`, and an element that leads there.
  template <int W>
  Image<W> canonical(const Bits<W>& set, int64_t& work) const {
    auto& scratch = scratch_of_this_thread<W>();
    auto& images = scratch[0];
    auto& better = scratch[1];
    images.assign(1, {set, {}});
    for (size_t i = 0; i < steps_.size(); ++i) {
      const Step& step = steps_[i];
      int best = -1;
      for (const Image<W>& image : images) {
        uint16_t scores[kMaxCosets];
        const int top = step.score(image.set, scores);
        if (top < best) continue;
        if (top > best) better.clear();
        best = top;
        for (int coset = 0; coset < step.count; ++coset) {
          if (scores[coset] == top) better.emplace_back(image).element[i] = coset;
        }
      }
      for (Image<W>& image : better)
        image.set = mapped(image.set, &step.cosets[image.element[i] * size_]);
      work += (images.size() + better.size()) * (14 + 3 * set.count() / 4 + step.count / 6);
      if (better.size() > 1) {
        std::sort(better.begin(), better.end());
        better.erase(std::unique(better.begin(), better.end()), better.end());
      }
      images.swap(better);
    }
    return images[0];
  }

  template <int W>
  static Bits<W> mapped(const Bits<W>& set, const int16_t* permutation) {
    Bits<W> image;
    set.each([&](int v) { image.add(permutation[v]); });
    return image;
  }

 private:
  // Allocating these lists for each set would slow the search by several percent.
  template <int W>
  static std::array<std::vector<Image<W>>, 2>& scratch_of_this_thread() {
    thread_local bool is_made = false;
    if (!is_made && !has_room_for_thread_locals()) throw std::bad_alloc();
    is_made = true;
    thread_local std::array<std::vector<Image<W>>, 2> scratch;
    return scratch;
  }

  struct Step {
    int count, stride;
    std::vector<int16_t> cosets;
    std::vector<uint16_t> scores;  // for each vertex, the weight of its image in each coset

    // Returns the highest.
    template <int W>
    int score(const Bits<W>& set, uint16_t* sums) const {
      uint16_t top = 0;
      for (int first = 0; first < stride; first += 16) {
        uint16_t lanes[16] = {};
        set.each([&](int v) {
          const uint16_t* row = &scores[v * stride + first];
#pragma GCC unroll 1
          for (int lane = 0; lane < 16; ++lane) lanes[lane] += row[lane];
        });
        for (int lane = 0; lane < 16; ++lane) {
          sums[first + lane] = lanes[lane];
          top = std::max(top, lanes[lane]);
        }
      }
      return top;
    }
  };

  int count_of(IntSpan permutations) const {
    require_in_range(permutations, 0, size_);
    if (permutations.size() % size_) throw std::invalid_argument("not whole permutations");
    return permutations.size() / size_;
  }

  int size_;
  double order_ = 1;
  std::vector<Step> steps_;
  Ints representatives_;
  std::vector<int16_t> to_representative_;
  std::vector<std::vector<int16_t>> stabilisers_;
};

}  // namespace td

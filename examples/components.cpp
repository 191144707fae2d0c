// A sampler and a counter composed of the paper's components, with a generator of one's own. These
// two headers bring in no other method.

#include <cstdint>
#include <cstdio>
#include <lllsat/annealing/annealing_counter.hpp>
#include <lllsat/chain/marked_sampler.hpp>
#include <string>

namespace {

/// Marsaglia's 64-bit xorshift, multiplied as Vigna proposes.
class Xorshift {
 public:
  explicit Xorshift(std::uint64_t seed) : state_(seed | 1U) {}
  static constexpr std::uint64_t min() { return 0; }
  static constexpr std::uint64_t max() { return UINT32_MAX; }
  std::uint64_t operator()() {
    state_ ^= state_ >> 12U;
    state_ ^= state_ << 25U;
    state_ ^= state_ >> 27U;
    return (state_ * 0x2545F4914F6CDD1DULL) >> 32U;
  }

 private:
  std::uint64_t state_;
};

template <class Weighting>
bool sample_and_count(const char* name, const lllsat::Cnf& formula, const Weighting& weighting) {
  using Sampler = lllsat::MarkedSampler<Xorshift, Weighting, lllsat::MoserTardosMarker,
                                        lllsat::RejectionSample>;
  Sampler sampler{formula, weighting, {.seed = 7}};
  const lllsat::SampleResult drawn = sampler.draw(100);

  lllsat::AnnealingCounter<Sampler> counter{formula, weighting};
  const lllsat::CountResult total = counter.count({.epsilon = 0.1, .delta = 0.05});

  std::printf("%s: %zu samples (%s), and a count of %s (%s)\n", name, drawn.samples.size(),
              std::string{to_string(drawn.guarantee)}.c_str(), total.value.to_string(3).c_str(),
              std::string{to_string(total.guarantee)}.c_str());
  return drawn.answered() && total.answered();
}

}  // namespace

int main() {
  // Around a ring of 16 variables, no four in a row are all alike.
  constexpr int size = 16;
  lllsat::Cnf formula{size};
  for (int first = 0; first < size; ++first) {
    const auto at = [&](int offset) { return (first + offset) % size + 1; };
    formula.add_clause({at(0), at(1), at(2), at(3)});
    formula.add_clause({-at(0), -at(1), -at(2), -at(3)});
  }
  const bool uniform = sample_and_count("Uniform", formula, lllsat::Uniform{});
  const bool gibbs = sample_and_count("Gibbs", formula, lllsat::Gibbs{1});
  return uniform && gibbs ? 0 : 1;
}

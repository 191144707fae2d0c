#pragma once

// Sampling and counting across MPI processes. Every process of the communicator makes the same
// call, with the same formula and options, and the result is the one that a single process gives.
// If any process throws, all do; if any ends early, the answer is unknown on all.
//
// The library's threads never call MPI. So the level MPI_THREAD_FUNNELED will do for calls from the
// main thread, and MPI_THREAD_SERIALIZED for calls from another. Plain MPI_Init promises only
// MPI_THREAD_SINGLE, and then needs `threads = 1`.

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/lllsat.hpp"

namespace lllsat {
namespace detail {

/// Keeps the processes in step. Each exchange opens with a roll call, so that one which has stopped
/// answers the others' next call, whichever it is, and nobody waits for ever.
class MpiTeam {
 public:
  /// It works on a duplicate, so that its messages cannot meet the caller's.
  explicit MpiTeam(MPI_Comm communicator) {
    check(MPI_Comm_rank(communicator, &rank_));
    check(MPI_Comm_size(communicator, &size_));
    check(MPI_Comm_dup(communicator, &communicator_));
  }
  MpiTeam(const MpiTeam&) = delete;
  MpiTeam& operator=(const MpiTeam&) = delete;
  MpiTeam(MpiTeam&&) = delete;
  MpiTeam& operator=(MpiTeam&&) = delete;
  ~MpiTeam() { MPI_Comm_free(&communicator_); }

  [[nodiscard]] Cluster cluster() const {
    return {static_cast<unsigned>(rank_), static_cast<unsigned>(size_),
            [this](std::span<std::uint64_t> words) {
              if (const int states = roll_call(merging); states != merging) throw OutOfStep{states};
              for_chunks(words, [&](std::uint64_t* data, int count) {
                return MPI_Allreduce(MPI_IN_PLACE, data, count, MPI_UINT64_T, MPI_BOR,
                                     communicator_);
              });
            }};
  }

  /// Runs `call` here, and returns its result if every process completed its own.
  template <class Result, class Call>
  [[nodiscard]] Result together(Call call) const {
    Result result;
    int states = 0;
    try {
      result = call();
    } catch (const OutOfStep& others) {
      states = others.states;
    } catch (...) {
      static_cast<void>(roll_call(failed));
      throw;
    }
    if (states == 0)
      states = roll_call(result.guarantee == Guarantee::none ? ended_early : completed);
    if ((states & failed) != 0) throw std::runtime_error("another process failed");
    if (states != completed && (result.guarantee != Guarantee::none || result.reason.empty())) {
      result = {};
      result.reason = "another process ended early";
    }
    return result;
  }

  /// Appends every other process's samples to those of rank 0, and leaves the others none. Rank 0
  /// has `room` for them already, so that it cannot fail while another is sending.
  void gather(SampleResult& result, std::span<std::uint64_t> room) const {
    SampleSet& samples = result.samples;
    const std::size_t length = samples.words_per_sample();
    if (rank_ != 0) {
      check(MPI_Send(&result.drawn, 1, MPI_UINT64_T, 0, 0, communicator_));
      for_chunks(samples.words(), [&](const std::uint64_t* data, int size) {
        return MPI_Send(data, size, MPI_UINT64_T, 0, 0, communicator_);
      });
      samples = {};
    }
    std::uint64_t received = 0;
    for (int from = 1; rank_ == 0 && from < size_; ++from) {
      std::uint64_t count = 0;
      check(MPI_Recv(&count, 1, MPI_UINT64_T, from, 0, communicator_, MPI_STATUS_IGNORE));
      if ((received + count) * length > room.size())
        throw std::invalid_argument("the processes' options differ");
      for_chunks(
          room.subspan(received * length, count * length), [&](std::uint64_t* data, int size) {
            return MPI_Recv(data, size, MPI_UINT64_T, from, 0, communicator_, MPI_STATUS_IGNORE);
          });
      received += count;
    }
    for (std::size_t i = 0; i < received; ++i)
      samples.push_back({samples.variables(), room.subspan(i * length, length)});
    result.drawn = samples.size();
  }

 private:
  static constexpr int merging = 1, completed = 2, ended_early = 4, failed = 8;
  struct OutOfStep {
    int states;
  };

  static void check(int code) {
    if (code != MPI_SUCCESS) fail<std::runtime_error>({"an MPI call failed with code ", code});
  }

  [[nodiscard]] int roll_call(int state) const {
    check(MPI_Allreduce(MPI_IN_PLACE, &state, 1, MPI_INT, MPI_BOR, communicator_));
    return state;
  }

  // MPI counts in ints.
  template <class Limb, class Transfer>
  static void for_chunks(std::span<Limb> words, Transfer transfer) {
    constexpr std::size_t chunk = std::size_t{1} << 24U;
    for (std::size_t first = 0; first < words.size(); first += chunk) {
      check(transfer(&words[first], static_cast<int>(std::min(chunk, words.size() - first))));
    }
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace detail

namespace mpi {

/// Each process draws a range of the stream. Rank 0 gets all the samples, or none. A `distinct`
/// sample depends on all before it, so rank 0 draws those alone.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
SampleResult sample(MPI_Comm communicator, const Cnf& formula, const Weighting& weighting,
                    Options options = {}) {
  static_assert(detail::Seedable<Rng>, "lllsat: MPI needs a generator with numbered streams");
  const detail::MpiTeam team{communicator};
  const Cluster cluster = team.cluster();
  const std::uint64_t total = options.samples;
  if (options.distinct) {
    options.samples = cluster.rank == 0 ? total : 0;
  } else {
    const std::uint64_t share =
        (total / cluster.size / detail::lane_count + 1) * detail::lane_count;
    const std::uint64_t before = std::min(total, share * cluster.rank);
    options.first_sample += before;
    options.samples = std::min(share, total - before);
  }
  std::vector<std::uint64_t> room;
  auto result = team.together<SampleResult>([&] {
    SampleResult own = lllsat::sample<Rng>(formula, weighting, options);
    if (cluster.rank == 0 && own.answered() && !options.distinct)
      room.resize((total - own.drawn) * own.samples.words_per_sample());
    return own;
  });
  if (result.answered()) {
    team.gather(result, room);
  } else {
    result.samples = {};
    result.drawn = 0;
  }
  return result;
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
SampleResult sample(MPI_Comm communicator, const Cnf& formula, const Options& options = {}) {
  return mpi::sample<Rng>(communicator, formula, Uniform{}, options);
}

/// Each process makes its share of the annealing runs, and all get the result.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
CountResult count(MPI_Comm communicator, const Cnf& formula, const Weighting& weighting,
                  Options options = {}) {
  const detail::MpiTeam team{communicator};
  options.cluster = team.cluster();
  return team.together<CountResult>(
      [&] { return lllsat::count<Rng>(formula, weighting, options); });
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
CountResult count(MPI_Comm communicator, const Cnf& formula, const Options& options = {}) {
  return mpi::count<Rng>(communicator, formula, Uniform{}, options);
}

}  // namespace mpi
}  // namespace lllsat

// mpirun -n 2 distinct_samples. They are those of one process, whether or not they run out.

#include <mpi.h>

#include <cstdint>
#include <lllsat/lllsat.hpp>
#include <lllsat/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const lllsat::Cnf formula{11, {{1, 2}, {1, 3}}};
  bool right = true;
  for (const std::uint64_t samples : {std::uint64_t{3}, std::uint64_t{700}, ~std::uint64_t{0}}) {
    const lllsat::Options options{.samples = samples, .threads = 1, .distinct = true};
    const lllsat::SampleResult drawn = lllsat::mpi::sample(MPI_COMM_WORLD, formula, options);
    const lllsat::SampleResult alone = lllsat::sample(formula, options);
    right = right && drawn.answered() &&
            (rank == 0 ? drawn.samples == alone.samples && drawn.exhausted == alone.exhausted
                       : drawn.samples.empty());
  }
  MPI_Finalize();
  return right ? 0 : 1;
}

// mpirun -n 2 pending_send. The caller has a message of its own under way, with the tag and the
// type that gathering uses. Neither it nor the samples may be disturbed.

#include <mpi.h>

#include <cstdint>
#include <lllsat/lllsat.hpp>
#include <lllsat/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  std::uint64_t message = rank == 1 ? 1 : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  if (rank == 1) MPI_Isend(&message, 1, MPI_UINT64_T, 0, 0, MPI_COMM_WORLD, &request);

  const lllsat::Cnf formula{3, {{1, 2}, {1, 3}}};
  const lllsat::Options options{.samples = 600, .threads = 1};
  const lllsat::SampleResult drawn = lllsat::mpi::sample(MPI_COMM_WORLD, formula, options);

  if (rank == 0) MPI_Recv(&message, 1, MPI_UINT64_T, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Finalize();
  return message == 1 && (rank != 0 || drawn.samples == lllsat::sample(formula, options).samples)
             ? 0
             : 1;
}

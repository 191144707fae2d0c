// mpirun -n 2 mpi_sample_count FILE [SAMPLES] [--fail-rank R]
// Counts and samples on every process and prints on rank 0. --fail-rank shows what a failure does.

#include <exception>
#include <iostream>
#include <lllsat/mpi.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

int run(std::vector<std::string> arguments, int rank) {
  lllsat::Options options{.samples = 10, .threads = 1};
  if (arguments.size() >= 3 && arguments[arguments.size() - 2] == "--fail-rank") {
    if (std::stoi(arguments.back()) == rank) {
      options.progress = [](const lllsat::Progress& progress) {
        if (progress.phase == "sampling") throw std::runtime_error("this rank was told to fail");
      };
    }
    arguments.resize(arguments.size() - 2);
  }
  if (arguments.empty()) throw std::invalid_argument("name a DIMACS file");
  if (arguments.size() > 1) options.samples = std::stoull(arguments[1]);

  const lllsat::Cnf formula = lllsat::read_dimacs(arguments[0]);
  const lllsat::CountResult total = lllsat::mpi::count(MPI_COMM_WORLD, formula, options);
  const lllsat::SampleResult drawn = lllsat::mpi::sample(MPI_COMM_WORLD, formula, options);
  if (!total.answered() || !drawn.answered()) {
    std::cerr << (total.answered() ? drawn.reason : total.reason) << '\n';
    return 2;
  }
  if (rank != 0) return 0;
  std::cout << "c count " << total.value.to_string(17) << ' ' << to_string(total.guarantee) << '\n';
  for (const lllsat::SampleView sample : drawn.samples) {
    for (const int literal : sample.literals()) std::cout << literal << ' ';
    std::cout << "0\n";
  }
  return std::cout.flush() ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int code = 1;
  try {
    code = run({argv + 1, argv + argc}, rank);
  } catch (const std::exception& error) {
    std::cerr << "rank " << rank << ": " << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
  return code;
}

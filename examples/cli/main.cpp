#include <fcntl.h>

#include <csignal>
#include <exception>
#include <string>

#include "descriptor.hpp"
#include "run.hpp"
#include "settings.hpp"

namespace {

void prepare_process() {
  // A closed pipe and the file-size limit then fail a write, which cleans up after itself.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // A closed standard stream must stay unusable, or an opened file would take its number.
  for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(standard, F_GETFD) < 0)
      open("/dev/null", standard == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

int main(int argc, char** argv) {
  prepare_process();
  try {
    std::string reply;
    if (const auto settings = cli::parse_arguments(argc, argv, reply)) {
      return cli::Run{*settings}.execute();
    }
    cli::print(STDOUT_FILENO, reply);
    return cli::exit_answered;
  } catch (const cli::PipeClosed&) {
    return cli::exit_answered;
  } catch (const std::exception& error) {
    cli::write_all(STDERR_FILENO, std::string{"lllsat: "} + error.what() + '\n');
    return cli::exit_error;
  }
}

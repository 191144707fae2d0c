// Stops a long count from another thread. It ends within a second, and still has bounds.

#include <chrono>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <thread>

int main() {
  lllsat::StopSource source;  // std::stop_source, where the standard library has it
  std::thread impatient{[&] {
    std::this_thread::sleep_for(std::chrono::milliseconds{100});
    source.request_stop();
  }};
  const lllsat::CountResult total = lllsat::count(lllsat::random_formula(3000, 5, 10),
                                                  {.epsilon = 1e-5, .stop = source.get_token()});
  impatient.join();
  std::cout << to_string(total.status) << '\n';
  return total.status == lllsat::Status::cancelled && total.upper_confidence > 0 ? 0 : 1;
}

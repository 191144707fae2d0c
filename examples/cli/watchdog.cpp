#include "watchdog.hpp"

#include <pthread.h>
#include <sys/time.h>
#include <unistd.h>

#include <cmath>
#include <utility>

namespace cli {
namespace {

/// 0 cancels the alarm.
void set_alarm(double seconds) {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  timer.it_value.tv_usec = static_cast<suseconds_t>(std::fmod(seconds, 1) * 1e6);
  setitimer(ITIMER_REAL, &timer, nullptr);
}

bool is_ignored(int signal) {
  struct sigaction action{};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

Watchdog::Watchdog(double time_limit, std::function<void()> nudge, std::function<void()> end) {
  sigemptyset(&signals_);
  for (const int signal : {SIGINT, SIGTERM, SIGALRM}) sigaddset(&signals_, signal);
  if (!is_ignored(SIGHUP)) sigaddset(&signals_, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  // A little late, so that the library meets its own limit first and says how far it came.
  if (time_limit < 1e8) set_alarm(time_limit + 0.1);
  thread_ = std::thread{&Watchdog::watch, this, std::move(nudge), std::move(end)};
}

Watchdog::~Watchdog() {
  set_alarm(0);
  {
    const std::lock_guard lock{mutex_};
    finished_ = true;
    pthread_kill(thread_.native_handle(), SIGALRM);
  }
  changed_.notify_one();
  thread_.join();
  sigdelset(&signals_, SIGALRM);
  pthread_sigmask(SIG_UNBLOCK, &signals_, nullptr);
}

double Watchdog::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Watchdog::watch(const std::function<void()>& nudge, const std::function<void()>& end) {
  int signal = 0;
  sigwait(&signals_, &signal);
  std::unique_lock lock{mutex_};
  if (finished_) return;
  signal_ = signal == SIGALRM ? 0 : signal;
  stop_.request_stop();
  nudge();
  if (!changed_.wait_for(lock, std::chrono::milliseconds{500}, [this] { return finished_; })) end();
}

void die_of(int signal) {
  sigset_t only{};
  sigemptyset(&only);
  sigaddset(&only, signal);
  static_cast<void>(std::signal(signal, SIG_DFL));
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  static_cast<void>(std::raise(signal));
  _exit(128 + signal);
}

}  // namespace cli

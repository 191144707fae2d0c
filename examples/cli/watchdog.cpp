#include "watchdog.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cli {
namespace {

/// `clock` is ITIMER_REAL or ITIMER_PROF. 0 seconds cancels its alarm.
void set_alarm(decltype(ITIMER_REAL) clock, double seconds) {
  constexpr double never = 1e8;  // three years
  if (seconds > never) return;
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  timer.it_value.tv_usec = static_cast<suseconds_t>(std::fmod(seconds, 1) * 1e6);
  setitimer(clock, &timer, nullptr);
}

/// The processor time after which to act as on SIGXCPU, or 0. `ulimit -t` sets both limits alike,
/// and the kernel then kills with no warning.
double own_processor_limit() {
  constexpr double to_clean_up = 0.25;
  rlimit limit{};
  if (getrlimit(RLIMIT_CPU, &limit) != 0 || limit.rlim_max == RLIM_INFINITY ||
      limit.rlim_cur != limit.rlim_max)
    return 0;
  return std::max(static_cast<double>(limit.rlim_max) - to_clean_up, to_clean_up);
}

bool is_ignored(int signal) {
  struct sigaction action{};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

Watchdog::Watchdog(double time_limit, std::function<void()> nudge, std::function<void()> end) {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGALRM);
  // A signal that the parent ignores, as a shell does for a job in the background, stays ignored.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2}) {
    if (!is_ignored(signal)) sigaddset(&signals_, signal);
  }
  const double processor_limit = own_processor_limit();
  if (processor_limit > 0) sigaddset(&signals_, SIGPROF);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  set_alarm(ITIMER_REAL, time_limit);
  if (processor_limit > 0) set_alarm(ITIMER_PROF, processor_limit);
  thread_ = std::thread{&Watchdog::watch, this, std::move(nudge), std::move(end)};
}

Watchdog::~Watchdog() {
  set_alarm(ITIMER_REAL, 0);
  {
    const std::lock_guard lock{mutex_};
    finished_ = true;
    pthread_kill(thread_.native_handle(), SIGALRM);
  }
  changed_.notify_one();
  thread_.join();
  for (const int own : {SIGALRM, SIGPROF}) sigdelset(&signals_, own);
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
  signal_ = signal == SIGALRM ? 0 : (signal == SIGPROF ? SIGXCPU : signal);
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

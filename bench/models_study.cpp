// Times a count and 1,000 samples of some models of integers, each on one thread. With arguments,
// only the models of those names.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <map>
#include <string>
#include <vector>

namespace {

using lllsat::IntExpr;
using lllsat::Model;

std::vector<IntExpr> integers(Model& model, std::size_t count, std::int64_t high) {
  std::vector<IntExpr> all;
  while (all.size() < count)
    all.push_back(model.integer("x" + std::to_string(all.size()), 0, high));
  return all;
}

void rising(Model& model) {
  const std::vector<IntExpr> x = integers(model, 12, 999'999);
  for (std::size_t i = 1; i < x.size(); ++i) model.require(x[i - 1] < x[i]);
}

void page(Model& model) {
  const IntExpr address = model.integer("address", 0, 0xFFFFFFFF);
  const IntExpr length = model.integer("length", 1, 4096);
  model.require(address % 4 == 0 && address / 4096 == (address + length - 1) / 4096);
}

void split(Model& model) {
  model.require(sum_of(integers(model, 8, 1'000'000'000)) == 1'000'000'000);
}

template <std::size_t Size>
void shuffle(Model& model) {
  model.require(all_different(integers(model, Size, Size - 1)));
}

void product(Model& model) {
  const std::vector<IntExpr> x = integers(model, 2, 65535);
  model.require(x[0] * x[1] < 1'000'000);
}

void unique(Model& model) { model.require(all_different(integers(model, 100, 999'999))); }

void buffers(Model& model) {
  const std::vector<IntExpr> starts = integers(model, 16, 0xFFFFFFFF);
  std::vector<IntExpr> ends;
  for (const IntExpr& start : starts) {
    model.require(in_range(start, 0x80000000, 0x80FFFFFF) && start % 12 == 0);
    ends.push_back(start + model.integer("length" + std::to_string(ends.size()), 1, 1500));
    for (std::size_t i = 0; i + 1 < ends.size(); ++i)
      model.require(ends[i] <= start || ends.back() <= starts[i]);
  }
}

void walk(Model& model) {
  const std::vector<IntExpr> x = integers(model, 100, 1000);
  for (std::size_t i = 1; i < x.size(); ++i) model.require(abs_of(x[i] - x[i - 1]) <= 5);
}

template <class Call>
void report(Call call) {
  const auto start = std::chrono::steady_clock::now();
  const lllsat::Outcome outcome = call();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::cout << '\t' << taken.count() << " s, " << to_string(outcome.guarantee) << " by";
  for (const std::string& method : outcome.statistics.methods) std::cout << ' ' << method;
}

}  // namespace

int main(int count, char** arguments) {
  const std::vector<std::string> wanted(arguments + 1, arguments + count);
  const std::map<std::string, void (*)(Model&)> models{
      {"rising", rising},       {"page", page},        {"split", split},
      {"shuffle", shuffle<12>}, {"deck", shuffle<52>}, {"product", product},
      {"unique", unique},       {"buffers", buffers},  {"walk", walk}};
  const lllsat::Options options{.samples = 1000, .threads = 1, .time_limit = 20};
  for (const auto& [name, state] : models) {
    if (!wanted.empty() && std::find(wanted.begin(), wanted.end(), name) == wanted.end()) continue;
    Model model;
    state(model);
    std::cout << name;
    report([&] { return lllsat::count(model, options); });
    report([&] { return lllsat::sample(model, options); });
    std::cout << '\n';
  }
}

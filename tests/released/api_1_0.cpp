// A program written against lllsat 1.0, which uses every public name by the header that declared
// it. It must compile and pass with every later release. Never edit it to fit a change.

#include <mpi.h>

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <lllsat/annealing/paper_counter.hpp>
#include <lllsat/chain/marked_chain.hpp>
#include <lllsat/chain/paper_sampler.hpp>
#include <lllsat/component/sample.hpp>
#include <lllsat/core/parallel.hpp>
#include <lllsat/core/simd.hpp>
#include <lllsat/core/watch.hpp>
#include <lllsat/core/wide_float.hpp>
#include <lllsat/formula/assignment.hpp>
#include <lllsat/formula/cnf.hpp>
#include <lllsat/formula/generate.hpp>
#include <lllsat/formula/hypergraph.hpp>
#include <lllsat/formula/regime.hpp>
#include <lllsat/gmp.hpp>
#include <lllsat/io/byte_sink.hpp>
#include <lllsat/io/byte_source.hpp>
#include <lllsat/io/dimacs.hpp>
#include <lllsat/io/labels.hpp>
#include <lllsat/io/packed.hpp>
#include <lllsat/io/read_options.hpp>
#include <lllsat/io/sample_writer.hpp>
#include <lllsat/io/write_dimacs.hpp>
#include <lllsat/lllsat.hpp>
#include <lllsat/marking/fitted_marking.hpp>
#include <lllsat/marking/marking.hpp>
#include <lllsat/marking/moser_tardos.hpp>
#include <lllsat/mpi.hpp>
#include <lllsat/plan/count_engine.hpp>
#include <lllsat/plan/counter.hpp>
#include <lllsat/plan/inspect.hpp>
#include <lllsat/plan/marginals.hpp>
#include <lllsat/plan/options.hpp>
#include <lllsat/plan/sample_engine.hpp>
#include <lllsat/plan/sampler.hpp>
#include <lllsat/policy/default_rng.hpp>
#include <lllsat/policy/random_bits.hpp>
#include <lllsat/policy/weighting.hpp>
#include <lllsat/result/outcome.hpp>
#include <lllsat/result/results.hpp>
#include <lllsat/result/sample_set.hpp>
#include <random>
#include <source_location>
#include <sstream>
#include <stop_token>
#include <string>
#include <vector>

namespace {

using namespace lllsat;

int failures = 0;  // NOLINT(*-avoid-non-const-global-variables)

void check(bool holds, std::source_location where = std::source_location::current()) {
  if (holds) return;
  ++failures;
  std::printf("line %u fails\n", static_cast<unsigned>(where.line()));
}

/// Five solutions; variable 1 is false in one.
Cnf small() { return {3, {{1, 2}, {1, 3}}}; }

static_assert(RandomGenerator<std::minstd_rand> && WeightingPolicy<LiteralWeights> &&
              CountNumber<mpz_class>);

void numbers() {
  WideFloat x = WideFloat::power_of_two(3) * 2 / 4 + 1 - -WideFloat{1};
  x *= 2;
  x += WideFloat::from_log(0);
  check(x == 13 && x > 12 && x.to_double() == 13 && x.to_string(2) == "1.3e+1" &&
        x.log() > x.log10());
  check(!x.is_zero() && !x.is_negative());

  DefaultRng generator = DefaultRng::for_stream(1, 2);
  const DefaultRng::result_type first = DefaultRng{1, 2}();
  check(generator() == first && DefaultRng::min() < DefaultRng::max());
  RandomBits bits{generator};
  RandomBits owner{std::make_shared<std::mt19937>()};
  check(bits.bits() != owner.bits() && bits.below(1) == 0 && bits.coins(1, 5) == 5 &&
        !bits.coin(0));

  LiteralWeights weights;
  check(weights.empty() && weights.set(1, 3).entries().size() == 1 &&
        weights.literal_weight(1) == 3);
  check(Gibbs{0}.theta() == 0 && Gibbs{0}.violation_weight(0) == Gibbs::literal_weight(1));
  check(Uniform::literal_weight(1) == 1 &&
        Uniform::violation_weight(0) == LiteralWeights::violation_weight(0));
}

void formulas() {
  Cnf formula{2};
  formula.declare_variables(4);
  formula.reserve(3, 6);
  formula.add_clause({1, 2});
  formula.add_clause(std::vector{1, 3});
  formula.add_clauses(std::vector{1, -1, 0});
  formula.add_xor({4});
  formula.add_xor(std::vector{4});
  check(formula.variable_count() == 4 && formula.clause_count() == 3 &&
        formula.literal_count() == 6);
  check(formula.clause(1)[1] == 3 && formula.xor_count() == 2 && formula.xor_clause(0)[0] == 4);
  formula.set_projection({1});
  formula.set_weight(1, 3);
  formula.set_multiplier(Multiplier{"5", 1});
  formula.set_name(1, "Base unit");
  const auto [digits, power_of_two] = formula.multiplier();
  check(count(formula).value == 40 && formula.projection()->size() == 1 && digits == "5" &&
        power_of_two == 1);
  check(formula.name(1) == "Base unit" && label(formula, 1) == "\"Base unit\"");
  formula.clear_projection();
  formula.clear_weights();
  check(formula.weights().empty() && count_whole(formula).exact == 50 && Cnf::max_variables > 0);

  const auto [variables, clauses, min_width, max_width, max_degree, min_marked, min_unmarked, paper,
              local_lemma] = regime(random_formula(1024, 256, 1, 3));
  const auto& [name, inequality, slack] = local_lemma;
  check(variables == 1024 && clauses == 4 && min_width == max_width && max_degree == 1);
  check(min_marked < min_unmarked && paper[0].holds() && name != inequality && slack > 0);
  const Regime outside = regime(small());
  const Condition* const failed = outside.failed();
  check(failed != nullptr);
}

void files() {
  std::ostringstream text;
  const ByteSink sink = stream_sink(text);
  write_dimacs(small(), sink);
  std::istringstream stream{text.str()};
  std::ofstream{"small.cnf"} << text.str();
  check(read_dimacs(stream).clause_count() ==
        read_dimacs(std::istringstream{text.str()}).clause_count());
  check(read_dimacs("small.cnf").clause_count() ==
        read_dimacs(std::filesystem::path{"small.cnf"}).clause_count());

  int notes = 0;
  const ReadOptions reading{.max_variables = 9,
                            .max_literals = 99,
                            .max_bytes = 999,
                            .max_comment_bytes = 999,
                            .keep_names = false,
                            .keep_projection = false,
                            .projection = std::vector{1},
                            .name = "text",
                            .note =
                                [&](const ReadNote& note) {
                                  const auto& [kind, line, message] = note;
                                  if (kind != ReadNote::Kind::weights &&
                                      kind == ReadNote::Kind::warning && line == 0 &&
                                      !message.empty())
                                    ++notes;
                                },
                            .stop = {},
                            .progress = [](const Progress&) {}};
  check(count(parse_dimacs("1 2 0\nc MUST MULTIPLY BY 3/8", reading)).value == 0.75 && notes == 1);
  try {
    const ByteSource nothing = [](std::span<char>) { return std::size_t{0}; };
    check(read_dimacs(nothing).variable_count() < 0);
  } catch (const ReadError& error) {
    check(error.line() == 0 && *ReadCancelled{}.what() != 0);
  }

  const SampleSet samples = sample(small(), {.samples = 2, .assumptions = {-1}}).samples;
  std::string bytes;
  const ByteSink keep = [&](std::string_view more) { bytes += more; };
  for (const SampleFormat format : {SampleFormat::dimacs, SampleFormat::bits, SampleFormat::csv}) {
    SampleWriter writer{small(), keep, WriteOptions{format, false, Simd::portable}};
    writer.write(samples[0]);
    writer.flush();
    writer.finish();
  }
  check(std::exchange(bytes, {}) == "-1 2 3 0\n011\n1,2,3\n0,1,1\n");
  write_samples(small(), samples, keep, {.format = SampleFormat::packed});
  std::ofstream{"samples.bin", std::ios::binary} << bytes;
  check(read_packed("samples.bin") == samples);
}

void samples() {
  const ProgressCallback progress = [](const Progress& each) {
    const auto [phase, done, total] = each;
    check(!phase.empty() && (done <= total || total == 0));
  };
  const Options options{3,
                        0.1,
                        0.05,
                        7,
                        1,
                        Method::compile,
                        Guarantee::exact,
                        {-1},
                        0,
                        1,
                        1U << 30U,
                        60,
                        std::stop_token{},
                        progress,
                        Simd::automatic,
                        Cluster{0, 1, {}}};
  const SampleResult result = sample<std::mt19937>(small(), Uniform{}, options);
  const Outcome& outcome = result;
  const auto& [status, guarantee, reason, statistics] = outcome;
  check(result.answered() && to_string(status) == "answered" && to_string(guarantee) == "exact" &&
        reason.empty());
  const auto& [seconds, methods, parts, nodes, sweeps, runs, marked, give_ups, r_hat, effective] =
      statistics;
  check(seconds > 0 && methods.size() == parts && nodes + sweeps + runs + marked + give_ups == 0 &&
        r_hat == effective);

  SampleSet copy{{1, 2, 3}};
  const SampleCallback keep = [&](SampleView view) {
    copy.push_back(SampleView{view.variables(), view.words()});
  };
  check(copy.empty() && sample(small(), options, keep).drawn == 3 && copy == result.samples);
  const SampleSet::Iterator first = copy.begin();
  check(first != copy.end() && (*first).value(-1) && copy[1].literals()[0] == -1);
  check(copy.words().size() == copy.size() * copy.words_per_sample() &&
        copy.variables().size() == 3);

  Sampler sampler{small(), Options{.samples = 1,
                                   .epsilon = 0.1,
                                   .delta = 0.05,
                                   .seed = 1,
                                   .threads = 1,
                                   .method = Method::automatic,
                                   .require = Guarantee::empirical,
                                   .assumptions = {},
                                   .first_sample = 5,
                                   .effort = 1,
                                   .memory_limit = 1U << 30U,
                                   .time_limit = 60,
                                   .stop = {},
                                   .progress = {},
                                   .simd = Simd::portable,
                                   .cluster = {.rank = 0, .size = 1, .merge = {}}}};
  check(sampler.draw(2).answered() && sampler.position() == 7 &&
        sampler.stream(1, keep, {1}).answered());
  sampler.seek(0);
  sampler.set_time_limit(0);
  check(sampler.draw(1).status == Status::unknown &&
        Sampler{small()}.draw(1, {-1, -2}).status == Status::unsatisfiable);
  const std::stop_source source;
  source.request_stop();
  sampler.set_stop(source.get_token());
  check(sampler.draw(1).status == Status::cancelled &&
        sampler.draw(1).guarantee == Guarantee::none);
  std::mt19937 generator;
  check(Sampler<std::mt19937, Gibbs>{small(), generator, Gibbs{1}, {}}.draw(1).answered());
  check(Sampler{small(), Gibbs{1}}.draw(1).answered());
  check(is_supported(Simd::portable) || is_supported(Simd::avx2) || is_supported(Simd::avx512));
}

void counts() {
  const CountResult total = count<std::mt19937>(small(), LiteralWeights{}.set(1, 2), {});
  check(total.value == 9 && total.lower == 9 && total.upper == 9 && total.confidence == 1);
  const CountResultAs<mpz_class> whole = count_as<mpz_class>(small());
  check(whole.exact == 5 && count_whole(small(), Uniform{}).exact == 5 &&
        count_as<WideFloat>(small(), Gibbs{0}).exact == 8);
  Counter counter{small()};
  Counter<DefaultRng, Uniform> copy = counter;
  check(counter.count({-1}).value == 1 && copy.count_as<mpz_class>({1}).exact == 4);
  check(Counter{small(), Options{}}.count().answered() &&
        Counter{small(), Gibbs{1}}.count().answered());
  for (const Method method : {Method::paper, Method::marked, Method::fast, Method::perfect})
    check(count(Cnf{2}, {.method = method, .require = Guarantee::proven}).value == 4 &&
          !to_string(method).empty());

  const MarginalsResult all = marginals(small());
  const Marginal marginal = marginals<DefaultRng>(small(), Uniform{}, {}).marginals[0];
  const auto [variable, probability, lower, upper] = marginal;
  check(all.marginals.size() == 3 && variable == 1 && probability > 0.79 && lower == upper);

  const Inspection plan = inspect(random_formula(20, 4, 3));
  const auto& [variables, clauses, sampling] = PartReport{plan.parts.at(0)};
  const auto& [word, method, reason] = Forecast{plan.counting};
  check(plan.regime.variables >= variables && clauses > 0 &&
        sampling.guarantee == plan.sampling.guarantee);
  check(word == Guarantee::exact && method == "circuit" && !reason.empty() &&
        inspect(small(), Gibbs{1}).answered());

  check(mpi::count(MPI_COMM_WORLD, small()).value ==
        mpi::count(MPI_COMM_WORLD, small(), Uniform{}).value);
  check(mpi::sample(MPI_COMM_WORLD, small()).samples ==
        mpi::sample(MPI_COMM_WORLD, small(), Uniform{}).samples);
}

void components() {
  const Hypergraph hypergraph{random_formula(60, 6, 2), Uniform{}};
  DefaultRng generator;
  RandomBits bits{generator};
  const Marking marking =
      moser_tardos_marking(hypergraph, MarkingOptions{2, 1, 1000, 3}, bits).value();
  const Assignment start = moser_tardos_solution(hypergraph, 1000, bits).value();
  check(hypergraph.violated(start) == 0 && hypergraph.clause_count() == 20 &&
        !fitted_marking(hypergraph, bits, 0.5).empty());

  MarkedChain chain{hypergraph, marking,
                    SampleLimits{.max_clauses = 20, .max_trials = 64, .max_search = 100000}};
  chain.set_theta(5);
  chain.randomise(bits);
  chain.start_from(start);
  chain.run(10, bits);
  chain.sweep(bits);
  check(chain.complete(bits) && chain.sample(10, bits) && chain.give_ups() == 0 &&
        chain.largest_component() > 0);

  Assignment partial{hypergraph.variable_count()};
  partial.set(-1);
  partial.unset(2);
  ComponentSampler sampler{hypergraph};
  sampler.set_theta(5);
  check(sampler.sample(partial, std::vector{2}, bits) == SampleOutcome::drawn &&
        partial.is_set(2) && partial.value(-1));
  const SampleOutcome outcome = sampler.complete(partial, bits);
  check(outcome != SampleOutcome::too_large && outcome != SampleOutcome::exhausted &&
        outcome != SampleOutcome::impossible);
  check(sampler.largest_component() > 0 && partial.size() == chain.state().size() &&
        partial != Assignment{});

  const PaperSettings settings = paper_settings(regime(small()), 0.5);
  const auto [thresholds, limits, steps] = settings;
  check(thresholds.attempts > 0 && limits.max_search == 0 && steps > 0);
  const auto [theta_step, length, products, total_variation] = paper_schedule(regime(small()), 1);
  const GibbsOracle oracle = [&](double) { return std::optional{start}; };
  check(paper_count(hypergraph, PaperSchedule{theta_step, length, products, total_variation},
                    oracle) == WideFloat::power_of_two(60));
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  numbers();
  formulas();
  files();
  samples();
  counts();
  components();
  MPI_Finalize();
  return failures;
}

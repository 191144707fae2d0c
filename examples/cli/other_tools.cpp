#include "other_tools.hpp"

#include <array>
#include <stdexcept>
#include <string>

namespace cli {

const ForeignFlag* foreign_flag(std::string_view flag) {
  static constexpr auto flags = std::to_array<ForeignFlag>({
      // These tune another tool's search, preprocessing or printing.
      {"--arjun*", ""},
      {"--backbone", ""},
      {"--cache", ""},
      {"--fixedconfl", ""},
      {"--forcesolextension", ""},
      {"--polar", ""},
      {"--puura*", ""},
      {"--restart", ""},
      {"--reusemodels", ""},
      {"--sbva*", ""},
      {"--simplify", ""},
      {"--sparse", ""},
      {"--td*", ""},
      {"--velimratio", ""},
      {"--verbanbcls", ""},
      {"--verbcls", ""},
      {"--verbsamplercls", ""},
      {"--vivif*", ""},
      {"--withe", ""},
      // Our samples are always independent, which is the stronger of its two settings.
      {"--multisample", ""},
      {"--kappa", "write --require proven -e E, for samples within E in total variation"},
      {"--maxcache", "write --memory-limit, with a unit, such as --memory-limit 2500M"},
      {"--appmct", "write --require proven: exact search and hashing then share the time"},
      {"--mpfrprec", "write --fraction, for a weighted count with no rounding"},
      {"--prime", "lllsat counts in no finite field; count with --require exact, and reduce that"},
  });
  for (const ForeignFlag& known : flags) {
    const std::string_view name = known.name;
    if (name.ends_with('*') ? flag.starts_with(name.substr(0, name.size() - 1)) : flag == name)
      return &known;
  }
  return nullptr;
}

void check_ganak_mode(std::string_view mode) {
  if (mode == "0" || mode == "1" || mode == "2" || mode == "6" || mode == "7") return;
  throw std::invalid_argument(
      "lllsat counts in whole, real or complex numbers (modes 0, 1, 2, 6 and 7), as the file's "
      "weights require, and has no mode '" +
      std::string{mode} + "'");
}

}  // namespace cli

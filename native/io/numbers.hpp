// Writes the long lists of numbers in a result, for which Python would need a second per million.
#pragma once

#include <string>
#include <string_view>

#include "base/graph.hpp"

namespace td {

// The numbers in decimal with `separator` between them, and `missing` for each negative one.
std::string join_numbers(IntSpan numbers, std::string_view separator, std::string_view missing);

}  // namespace td

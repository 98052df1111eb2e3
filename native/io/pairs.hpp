// The fast path for files whose lines start with two whole numbers. It knows no format: at the
// first line that is not plain it gives up, and Python reads the file and explains any fault.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace td {

// Each line is blank, or starts with a character of `comments`, or has exactly `fields` fields
// after `prefix`, of which the first two are numbers of at most 18 digits with no leading zero.
// Fields are parted by `delimiter`, where a space stands for any run of spaces and tabs.
std::optional<std::vector<int64_t>> scan_pairs(std::string_view text, std::string_view comments,
                                               std::string_view prefix, char delimiter, int fields);

}  // namespace td

#include "io/numbers.hpp"

#include <charconv>

namespace td {

std::string join_numbers(IntSpan numbers, std::string_view separator, std::string_view missing) {
  std::string text;
  text.reserve(numbers.size() * (7 + separator.size()));
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (i) text += separator;
    char digits[16];
    const char* end = std::to_chars(digits, digits + sizeof digits, numbers[i]).ptr;
    text += numbers[i] < 0 ? missing : std::string_view(digits, end - digits);
  }
  return text;
}

}  // namespace td

#include "io/pairs.hpp"

#include <algorithm>

#include "base/vector.hpp"

namespace td {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

void skip_blanks(std::string_view& line) {
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
}

bool take_number(std::string_view field, std::vector<int64_t>& numbers) {
  if (field.empty() || field.size() > 18 || (field[0] == '0' && field.size() > 1)) return false;
  int64_t number = 0;
  for (char c : field) {
    if (c < '0' || c > '9') return false;
    number = 10 * number + (c - '0');
  }
  numbers.push_back(number);
  return true;
}

bool take_line(std::string_view line, char delimiter, int fields, std::vector<int64_t>& numbers) {
  for (int index = 0; index < fields; ++index) {
    if (delimiter == ' ') {
      skip_blanks(line);
      if (line.empty()) return false;
    } else if (index > 0) {
      if (line.empty()) return false;
      line.remove_prefix(1);
    }
    size_t end = 0;
    for (; end < line.size(); ++end) {
      if (delimiter == ' ' ? is_blank(line[end]) : line[end] == delimiter) break;
      if (line[end] == '"') return false;
    }
    if (index < 2 && !take_number(line.substr(0, end), numbers)) return false;
    line.remove_prefix(end);
  }
  skip_blanks(line);
  return line.empty();
}

}  // namespace

std::optional<std::vector<int64_t>> scan_pairs(std::string_view text, std::string_view comments,
                                               std::string_view prefix, char delimiter,
                                               int fields) {
  std::vector<int64_t> numbers;
  numbers.reserve(text.size() / 6);
  ask_for_huge_pages(numbers.data(), numbers.capacity() * sizeof(int64_t));
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (delimiter == ' ') skip_blanks(line);
    if (line.empty() || comments.find(line.front()) != comments.npos) continue;
    if (!line.starts_with(prefix)) return std::nullopt;
    if (!take_line(line.substr(prefix.size()), delimiter, fields, numbers)) return std::nullopt;
  }
  return numbers;
}

}  // namespace td

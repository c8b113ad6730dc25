// Groups the words of a text that have the same letters, in an unordered_map of sets.
#include <algorithm>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "../entry.h"

static void program(const uint8_t *data, size_t size, void *result) {
  std::string_view text(reinterpret_cast<const char *>(data), size);
  std::unordered_map<std::string, std::set<std::string_view>> groups;
  for (size_t start = 0, end; start < size; start = end + 1) {
    end = std::min(text.find_first_of(" .\n", start), size);
    std::string_view word = text.substr(start, end - start);
    std::string letters(word);
    std::sort(letters.begin(), letters.end());
    if (word.size() > 2) groups[letters].insert(word);
  }
  std::vector<std::string> lines;
  for (auto &[letters, words] : groups) {
    std::string line = letters + ':';
    for (auto word : words) line.append(" ").append(word);
    lines.push_back(line + '\n');
  }
  std::sort(lines.begin(), lines.end());
  char *out = static_cast<char *>(result);
  for (auto &line : lines) out = std::copy(line.begin(), line.end(), out);
}

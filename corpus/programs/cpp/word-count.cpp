// Counts words in a std::map, and lists them by frequency.
#include <algorithm>
#include <cctype>
#include <map>
#include <string>
#include <vector>

#include "../entry.h"

static void program(const uint8_t *data, size_t size, void *result) {
  std::map<std::string, int> counts;
  std::string word;
  for (char letter : std::string(data, data + size) + ' ') {
    if (std::isalpha(letter)) {
      word += std::tolower(letter);
    } else if (!word.empty()) {
      counts[word]++;
      word.clear();
    }
  }
  std::vector<std::pair<std::string, int>> ranked(counts.begin(), counts.end());
  std::stable_sort(ranked.begin(), ranked.end(), [](auto &a, auto &b) { return a.second > b.second; });
  std::string report;
  for (auto &[text, count] : ranked) report += text + ' ' + std::to_string(count) + '\n';
  report.copy(static_cast<char *>(result), OUTPUT_BYTES);
}

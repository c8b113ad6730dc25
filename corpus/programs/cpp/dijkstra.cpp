// Shortest distances in a graph of 64 towns, with a priority_queue. Each three bytes are a road.
#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <vector>

#include "../entry.h"

struct Road {
  int to, length;
};

static std::vector<int> distancesFrom(int start, const std::vector<std::vector<Road>> &roads) {
  using Visit = std::pair<int, int>;
  std::vector<int> distances(roads.size(), std::numeric_limits<int>::max());
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> open;
  open.emplace(distances[start] = 0, start);
  while (!open.empty()) {
    auto [distance, town] = open.top();
    open.pop();
    if (distance > distances[town]) continue;
    for (auto [to, length] : roads[town])
      if (distance + length < distances[to]) open.emplace(distances[to] = distance + length, to);
  }
  return distances;
}

static void program(const uint8_t *data, size_t size, void *result) {
  std::vector<std::vector<Road>> roads(64);
  for (size_t at = 0; at + 3 <= size; at += 3) {
    int from = data[at] % 64, to = data[at + 1] % 64, length = 1 + data[at + 2];
    roads[from].push_back({to, length});
    roads[to].push_back({from, length});
  }
  auto distances = distancesFrom(data[0] % 64, roads);
  std::copy(distances.begin(), distances.end(), static_cast<int *>(result));
}

// The convex hull of some points, and its area, with std::sort and the monotone chain.
#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>

#include "../entry.h"

struct Point {
  int x, y;
  bool operator<(Point other) const { return std::tie(x, y) < std::tie(other.x, other.y); }
  bool operator==(Point other) const { return x == other.x && y == other.y; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
};

static int cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

template <typename Iterator>
static std::vector<Point> chain(Iterator first, Iterator last) {
  std::vector<Point> kept;
  std::for_each(first, last, [&](Point next) {
    while (kept.size() >= 2 && cross(kept.back() - kept.end()[-2], next - kept.back()) <= 0) kept.pop_back();
    kept.push_back(next);
  });
  return kept;
}

static void program(const uint8_t *data, size_t size, void *result) {
  std::vector<Point> points;
  for (size_t at = 0; at + 2 <= size; at += 2) points.push_back({data[at], data[at + 1]});
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  auto hull = chain(points.begin(), points.end()), upper = chain(points.rbegin(), points.rend());
  hull.insert(hull.end(), upper.begin() + 1, upper.end());
  int twiceArea = std::inner_product(hull.begin(), hull.end() - 1, hull.begin() + 1, 0, std::plus<>(), cross);
  Point *out = static_cast<Point *>(result);
  *out++ = {static_cast<int>(hull.size()), twiceArea};
  std::copy(hull.begin(), hull.end(), out);
}

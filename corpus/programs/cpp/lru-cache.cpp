// Replays reads through caches of three sizes, each a std::list and an unordered_map, with std::function to fill them.
#include <functional>
#include <list>
#include <unordered_map>

#include "../entry.h"

template <typename Key, typename Value>
class Cache {
 public:
  Cache(size_t capacity, std::function<Value(Key)> load) : capacity(capacity), load(std::move(load)) {}

  const Value &get(Key key) {
    if (auto found = places.find(key); found != places.end()) {
      recent.splice(recent.begin(), recent, found->second);
    } else {
      if (recent.size() == capacity) {
        places.erase(recent.back().first);
        recent.pop_back();
      }
      recent.emplace_front(key, load(key));
      places[key] = recent.begin();
    }
    return recent.front().second;
  }

 private:
  size_t capacity;
  std::function<Value(Key)> load;
  std::list<std::pair<Key, Value>> recent;
  std::unordered_map<Key, typename decltype(recent)::iterator> places;
};

static void program(const uint8_t *data, size_t size, void *result) {
  uint32_t *out = static_cast<uint32_t *>(result);
  for (size_t capacity : {4, 16, 48}) {
    uint32_t misses = 0, checksum = 0;
    Cache<int, uint32_t> cache(capacity, [&](int address) { return address * ++misses; });
    for (size_t i = 0; i < size; i++) checksum = checksum * 31 + cache.get(data[i]);
    *out++ = misses;
    *out++ = checksum;
  }
}

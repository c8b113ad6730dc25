// A Fibonacci number of up to 1,900 digits, by doubling, with a class of big integers.
#include <string>
#include <utility>
#include <vector>

#include "../entry.h"

class Natural {
 public:
  Natural(uint32_t value = 0) : limbs{value} {}

  Natural operator+(const Natural &other) const {
    Natural sum = *this;
    sum.addShifted(other, 1, 0);
    return sum;
  }

  Natural operator*(const Natural &other) const {
    Natural product;
    for (size_t i = 0; i < limbs.size(); i++) product.addShifted(other, limbs[i], i);
    return product;
  }

  std::string text() const {
    std::string digits;
    for (auto limb = limbs.rbegin(); limb != limbs.rend(); ++limb) digits += std::to_string(BASE + *limb).substr(1);
    return digits.erase(0, digits.find_first_not_of('0'));
  }

 private:
  static constexpr uint32_t BASE = 1'000'000'000;
  std::vector<uint32_t> limbs;

  void addShifted(const Natural &other, uint64_t factor, size_t shift) {
    uint64_t carry = 0;
    for (size_t i = 0; i < other.limbs.size() || carry; i++) {
      if (shift + i >= limbs.size()) limbs.resize(shift + i + 1);
      carry += limbs[shift + i] + (i < other.limbs.size() ? other.limbs[i] * factor : 0);
      limbs[shift + i] = carry % BASE;
      carry /= BASE;
    }
  }
};

// F(n - 1) and F(n).
static std::pair<Natural, Natural> fibonacci(int n) {
  if (n == 1) return {0, 1};
  auto [before, half] = fibonacci(n / 2);
  Natural odd = before * before + half * half, even = half * (before + before + half);
  if (n % 2) return {even, odd + even};
  return {odd, even};
}

static void program(const uint8_t *data, size_t size, void *result) {
  int n = 1000 + (data[0] << 8 | data[1]) % 8000;
  fibonacci(n).second.text().copy(static_cast<char *>(result), OUTPUT_BYTES);
}

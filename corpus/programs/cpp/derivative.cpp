// Differentiates a formula in x, with a tree of shared pointers and virtual calls, and tabulates both.
#include <cstdlib>
#include <initializer_list>
#include <memory>

#include "../entry.h"

struct Node;
using Formula = std::shared_ptr<const Node>;

struct Node {
  virtual ~Node() = default;
  virtual double at(double x) const = 0;
  virtual Formula derivative() const = 0;
};

struct Constant : Node {
  double value;
  explicit Constant(double value) : value(value) {}
  double at(double) const override { return value; }
  Formula derivative() const override { return std::make_shared<Constant>(0); }
};

struct Variable : Node {
  double at(double x) const override { return x; }
  Formula derivative() const override { return std::make_shared<Constant>(1); }
};

static Formula join(Formula left, char sign, Formula right);

struct Operation : Node {
  Formula left, right;
  char sign;
  Operation(Formula left, char sign, Formula right) : left(left), right(right), sign(sign) {}

  double at(double x) const override {
    double a = left->at(x), b = right->at(x);
    return sign == '+' ? a + b : sign == '-' ? a - b : sign == '*' ? a * b : a / b;
  }

  Formula derivative() const override {
    if (sign == '+' || sign == '-') return join(left->derivative(), sign, right->derivative());
    Formula first = join(left->derivative(), '*', right), second = join(left, '*', right->derivative());
    return sign == '*' ? join(first, '+', second) : join(join(first, '-', second), '/', join(right, '*', right));
  }
};

static Formula join(Formula left, char sign, Formula right) { return std::make_shared<Operation>(left, sign, right); }

static int precedence(char sign) { return sign == '*' || sign == '/' ? 2 : sign == '+' || sign == '-'; }

static Formula parse(const char *&text, int weakest = 1) {
  Formula left;
  if (*text == '(') {
    left = parse(++text);
    text++;
  } else if (*text == 'x') {
    left = std::make_shared<Variable>();
    text++;
  } else {
    left = std::make_shared<Constant>(std::strtol(text, const_cast<char **>(&text), 10));
  }
  while (precedence(*text) >= weakest) {
    char sign = *text++;
    left = join(left, sign, parse(text, precedence(sign) + 1));
  }
  return left;
}

static void program(const uint8_t *data, size_t size, void *result) {
  const char *text = reinterpret_cast<const char *>(data);
  Formula formula = parse(text), slope = formula->derivative();
  double *out = static_cast<double *>(result);
  for (double x : {-2.5, 0.1, 7.25}) {
    *out++ = formula->at(x);
    *out++ = slope->at(x);
  }
}

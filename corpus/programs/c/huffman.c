// Huffman coding, with qsort, a tree on the heap and recursion. The result is 128 code lengths, then the bits.
#include <stdlib.h>

#include "../entry.h"

typedef struct Node {
  int weight, symbol;
  struct Node *zero, *one;
} Node;

typedef struct {
  uint32_t bits, length;
} Code;

static Node *new_node(Node contents) {
  Node *node = malloc(sizeof *node);
  *node = contents;
  return node;
}

static int heaviest_first(const void *first, const void *second) {
  const Node *a = *(Node *const *)first, *b = *(Node *const *)second;
  return a->weight != b->weight ? b->weight - a->weight : a->symbol - b->symbol;
}

// Frees the tree as it goes.
static void assign_codes(Node *node, Code code, Code *codes) {
  if (node->zero) {
    assign_codes(node->zero, (Code){code.bits << 1, code.length + 1}, codes);
    assign_codes(node->one, (Code){code.bits << 1 | 1, code.length + 1}, codes);
  } else {
    codes[node->symbol] = code;
  }
  free(node);
}

static void program(const uint8_t *data, size_t size, void *result) {
  int counts[128] = {0}, trees = 0;
  Node *forest[128];
  for (size_t i = 0; i < size; i++) counts[data[i]]++;
  for (int symbol = 0; symbol < 128; symbol++)
    if (counts[symbol]) forest[trees++] = new_node((Node){counts[symbol], symbol});
  for (; trees > 1; trees--) {
    qsort(forest, trees, sizeof *forest, heaviest_first);
    Node *a = forest[trees - 1], *b = forest[trees - 2];
    forest[trees - 2] = new_node((Node){a->weight + b->weight, a->symbol, a, b});
  }

  Code codes[128] = {{0}};
  assign_codes(forest[0], (Code){0, 0}, codes);
  uint8_t *out = result;
  for (int symbol = 0; symbol < 128; symbol++) *out++ = codes[symbol].length;
  for (size_t i = 0, written = 0; i < size; i++) {
    Code code = codes[data[i]];
    for (; code.length--; written++) out[written / 8] |= (code.bits >> code.length & 1) << written % 8;
  }
}

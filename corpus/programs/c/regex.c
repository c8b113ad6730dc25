// Compiles a regular expression to a graph, and finds its matches by backtracking.
// It knows . \w [a-z] [^a] (a|b) * + and ?. The first line is the pattern.
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "../entry.h"

// A state with a set consumes a letter. Any other tries `next`, and then `other`.
typedef struct State {
  bool has_set;
  uint32_t set[4];
  struct State *next, *other;
} State;

typedef struct {
  State *first, *last;
} Piece;

static State states[96];
static int state_count;
static const char *pattern;

static State *new_state(State *next, State *other) {
  states[state_count] = (State){.next = next, .other = other};
  return &states[state_count++];
}

static void allow(State *state, int from, int to) {
  for (int letter = from; letter <= to; letter++) state->set[letter / 32] |= 1u << letter % 32;
}

static Piece parse_choice(void);

static Piece parse_atom(void) {
  char letter = *pattern++;
  if (letter == '(') {
    Piece group = parse_choice();
    pattern++;
    return group;
  }
  State *state = new_state(NULL, NULL);
  state->has_set = true;
  if (letter == '.') {
    allow(state, ' ', '~');
  } else if (letter == '\\' && *pattern++ == 'w') {
    for (int each = 0; each < 128; each++)
      if (isalnum(each)) allow(state, each, each);
  } else if (letter == '[') {
    bool is_negated = *pattern == '^';
    for (pattern += is_negated; *pattern != ']'; pattern++) {
      char from = *pattern;
      if (pattern[1] == '-') pattern += 2;
      allow(state, from, *pattern);
    }
    pattern++;
    for (int i = 0; is_negated && i < 4; i++) state->set[i] = ~state->set[i];
  } else {
    allow(state, pattern[-1], pattern[-1]);
  }
  return (Piece){state, state};
}

static Piece parse_repeat(void) {
  Piece atom = parse_atom();
  if (!strchr("*+?", *pattern)) return atom;
  char sign = *pattern++;
  State *end = new_state(NULL, NULL), *fork = new_state(atom.first, end);
  atom.last->next = sign == '?' ? end : fork;
  return (Piece){sign == '+' ? atom.first : fork, end};
}

static Piece parse_choice(void) {
  Piece sequence = parse_repeat();
  while (!strchr("|)\n", *pattern)) {
    Piece piece = parse_repeat();
    sequence.last->next = piece.first;
    sequence.last = piece.last;
  }
  if (*pattern != '|') return sequence;
  pattern++;
  Piece rest = parse_choice();
  State *end = sequence.last->next = rest.last->next = new_state(NULL, NULL);
  return (Piece){new_state(sequence.first, rest.first), end};
}

// Returns the end of the match.
static const char *match(const State *state, const char *text) {
  if (!state) return text;
  if (state->has_set) return *text && state->set[*text / 32] >> *text % 32 & 1 ? match(state->next, text + 1) : NULL;
  const char *end = match(state->next, text);
  return end || !state->other ? end : match(state->other, text);
}

static void program(const uint8_t *data, size_t size, void *result) {
  pattern = (const char *)data;
  state_count = 0;
  const State *start = parse_choice().first;
  const char *text = pattern + 1;
  uint16_t *spans = result;
  for (const char *at = text; *at; at++) {
    const char *end = match(start, at);
    if (!end || end == at) continue;
    *spans++ = at - text;
    *spans++ = end - text;
    at = end - 1;
  }
}

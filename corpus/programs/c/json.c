// Parses JSON to a tree on the heap, and prints it again with its keys in order.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../entry.h"

typedef struct Value {
  enum { WORD, NUMBER, STRING, ARRAY, OBJECT } kind;
  char *key, *text;
  long number;
  struct Value *children, *next;
} Value;

static const char *at;

static char peek(void) {
  while (isspace(*at)) at++;
  return *at;
}

static char *take(size_t length) {
  char *text = calloc(length + 1, 1);
  memcpy(text, at, length);
  at += length;
  return text;
}

// Keeps the quotes and the escapes.
static char *parse_string(void) {
  size_t length = 1;
  while (at[length] != '"') length += at[length] == '\\' ? 2 : 1;
  return take(length + 1);
}

static Value *parse(void) {
  Value *value = calloc(1, sizeof *value);
  char first = peek();
  if (first == '"') {
    value->kind = STRING;
    value->text = parse_string();
  } else if (first == '-' || isdigit(first)) {
    value->kind = NUMBER;
    value->number = strtol(at, (char **)&at, 10);
  } else if (first == '[' || first == '{') {
    value->kind = first == '[' ? ARRAY : OBJECT;
    for (at++; !strchr("]}", peek()); at += peek() == ',') {
      char *key = first == '{' ? parse_string() : NULL;
      if (key && peek() == ':') at++;
      Value *child = parse(), **place = &value->children;
      while (*place && (!key || strcmp((*place)->key, key) < 0)) place = &(*place)->next;
      child->key = key;
      child->next = *place;
      *place = child;
    }
    at++;
  } else {
    value->text = take(strspn(at, "aeflnrstu"));
  }
  return value;
}

// Frees the tree as it goes.
static char *print(Value *value, char *out) {
  if (value->key) out += sprintf(out, "%s:", value->key);
  if (value->kind == NUMBER) {
    out += sprintf(out, "%ld", value->number);
  } else if (value->text) {
    out += strlen(strcpy(out, value->text));
  } else {
    *out++ = value->kind == ARRAY ? '[' : '{';
    for (Value *child = value->children, *next; child; child = next) {
      next = child->next;
      out = print(child, out);
      if (next) *out++ = ',';
    }
    *out++ = value->kind == ARRAY ? ']' : '}';
  }
  free(value->key);
  free(value->text);
  free(value);
  return out;
}

static void program(const uint8_t *data, size_t size, void *result) {
  at = (const char *)data;
  print(parse(), result);
}

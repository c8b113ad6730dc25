#include "kernel.h"

typedef struct { float x, y, z; } Vector;
typedef struct { Vector position; u16 kind; int8_t charge; u8 flags; double mass; u64 tag; } Particle;
typedef struct __attribute__((packed)) { u8 tag; u32 word; u16 half; u64 wide; } Packed;
typedef struct { u32 low : 3; int32_t middle : 17; u32 high : 12; } Fields;

HELPER Vector cross(Vector a, Vector b) {
  return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

KERNEL(structs_by_value) {
  Vector a = {unit(IN[0]), unit(IN[1]), unit(IN[2])}, b = {unit(IN[3]), 0.5f, -2};
  Particle particle = {cross(cross(a, b), a), IN[4], IN[5], 7, unit(IN[6]), (u64)IN[7] << 20};
  ((Particle *)OUT)[IN[8] & 1] = particle;
}

KERNEL(packed_records) {
  Packed record = ((const Packed *)in)[spv_id()];
  record.wide += (u64)record.word * record.half;
  record.tag ^= record.wide >> 40;
  ((Packed *)out)[spv_id()] = record;
}

KERNEL(bit_fields) {
  Fields *fields = (Fields *)OUT;
  fields[0] = *(const Fields *)IN;
  fields[0].middle = -fields[0].middle / 3;
  fields[1].high = fields[0].low * 100;
}

KERNEL(neighbouring_bytes) {
  const u8 *from = (const u8 *)in + 3 * spv_id();
  u8 *to = (u8 *)out + 3 * spv_id();
  to[0] = from[2], to[1] = (from[0] + 2 * from[1] + from[2]) / 4, to[2] = from[0];
  ((int16_t *)out)[1000 + spv_id()] = ((const int8_t *)in)[spv_id()] * 3;
}

KERNEL(copies_of_any_size) {
  u8 *bytes = (u8 *)OUT;
  memset(bytes, IN[0], 64);
  memcpy(bytes + IN[1] % 7, (const u8 *)IN + IN[2] % 9, IN[3] % 50);
  memmove(bytes + IN[4] % 16, bytes + IN[5] % 16, IN[6] % 48);
}

KERNEL(stack_or_buffer) {
  u32 local[16] = {1, 2, 3};
  u32 *target = IN[0] & 1 ? local : OUT;
  const u32 *source = IN[0] & 2 ? IN : local;
  for (u32 i = 0; i < IN[1] % 15; i++) target[i + 1] += source[i];
  OUT[0] = local[IN[2] % 16];
}

HELPER void swap(u32 **a, u32 **b) { u32 *kept = *a; *a = *b; *b = kept; }

KERNEL(ping_pong) {
  u32 local[8], *from = local, *to = OUT;
  memcpy(local, IN, sizeof local);
  for (u32 turn = 0; turn <= IN[8] % 5; turn++) {
    for (int i = 0; i < 8; i++) to[i] = from[(i + 1) % 8] + from[(i + 7) % 8];
    swap(&from, &to);
  }
}

typedef struct { const u8 *next, *end; } Cursor;

HELPER u32 read_varint(Cursor *cursor) {
  u32 value = 0;
  for (int shift = 0; cursor->next < cursor->end && shift < 32; shift += 7) {
    value |= (u32)(*cursor->next & 127) << shift;
    if (*cursor->next++ < 128) break;
  }
  return value;
}

KERNEL(pointers_in_a_struct) {
  Cursor cursor = {(const u8 *)IN, (const u8 *)IN + 14};
  u32 *to = OUT;
  while (cursor.next != cursor.end) *to++ = read_varint(&cursor);
  OUT[15] = to - OUT;
}

KERNEL(insertion_sort) {
  int16_t items[32];
  memcpy(items, IN, sizeof items);
  for (int i = 1; i < 32; i++) {
    int16_t item = items[i];
    int at = i;
    for (; at > 0 && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
  memcpy(OUT, items, sizeof items);
}

static const char *const NAMES[] = {"basalt", "obsidian", "", "pumice and tuff"};

KERNEL(strings) {
  char text[40], *end = text + sizeof text;
  *--end = 0;
  for (u32 value = IN[0]; value; value /= 10) *--end = '0' + value % 10;
  const char *name = NAMES[IN[1] % 4];
  char *to = (char *)OUT;
  memcpy(to, name, strlen(name));
  for (to += strlen(name); (*to++ = *end++);) {}
  OUT[15] = memcmp(OUT, "obsidian1", 9) > 0;
}

static u32 crc_table[64], calls;

KERNEL(mutable_statics) {
  for (u32 i = 0; i < 64; i++) crc_table[i] ^= i * 0xedb88320u ^ calls++;
  u32 crc = ~0u;
  for (int i = 0; i < 16; i++) crc = crc_table[(crc ^ IN[i]) & 63] ^ crc >> 6;
  OUT[0] = crc + calls;
}

typedef struct Node { struct Node *next; u32 value; } Node;
static u8 arena[1 << 20];

KERNEL(linked_list) {
  Node *head = 0;
  for (u32 i = 0; i < 12; i++) {
    Node *node = (Node *)(arena + (i * 20011 + IN[i] % 64) * 4), **link = &head;
    while (*link && (*link)->value < IN[i]) link = &(*link)->next;
    *node = (Node){*link, IN[i]};
    *link = node;
  }
  for (u32 *to = OUT; head; head = head->next) *to++ = head->value;
}

KERNEL(variable_length_array) {
  u32 count = 1 + IN[0] % 40, ways[count];
  for (u32 i = 0; i < count; i++) ways[i] = i < 2 ? IN[i] : ways[i - 1] + ways[i / 2];
  OUT[0] = ways[count - 1];
}

KERNEL(edit_distance) {
  u8 table[9][9];
  for (int i = 0; i < 9; i++) table[i][0] = table[0][i] = i;
  for (int i = 1; i < 9; i++)
    for (int j = 1; j < 9; j++) {
      u8 best = table[i - 1][j - 1] + (IN[i] % 3 != IN[15 - j] % 3);
      if (table[i - 1][j] + 1 < best) best = table[i - 1][j] + 1;
      table[i][j] = table[i][j - 1] + 1 < best ? table[i][j - 1] + 1 : best;
    }
  OUT[0] = table[8][8];
}

KERNEL(aligning_a_pointer) {
  const u8 *from = (const u8 *)IN + IN[0] % 8, *end = (const u8 *)(IN + 15);
  u32 sum = 0;
  while ((uintptr_t)from & 3) sum += *from++;
  for (const u32 *word = (const u32 *)from; word < (const u32 *)end; word++) sum ^= *word;
  OUT[0] = sum + *(const u32 *)(((uintptr_t)IN + 7) & ~(uintptr_t)3);
}

KERNEL(walking_backwards) {
  const u32 *one_based = IN - 1;
  u32 *to = OUT + 16;
  for (int i = 1; i <= 16; i++) *--to = one_based[i];
}

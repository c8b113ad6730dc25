// Gives `program` one record of input and one of output: as a kernel in WebAssembly, and as a filter natively.
#include <stddef.h>
#include <stdint.h>

enum { INPUT_BYTES = 1024, OUTPUT_BYTES = 2048 };

// A zero follows the data, so text is a C string. The result starts as zeros.
static void program(const uint8_t *data, size_t size, void *result);

typedef struct {
  uint32_t size;
  uint8_t data[INPUT_BYTES - 4];
} Record;

#ifdef __wasm__
#include "scoria.h"

__attribute__((export_name("run"))) void run(const Record *input, uint8_t *output) {
  program(input[spv_id()].data, input[spv_id()].size, output + spv_id() * OUTPUT_BYTES);
}
#else
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  for (Record record; fread(&record, sizeof record, 1, stdin) == 1;) {
    void *result = calloc(1, OUTPUT_BYTES);
    program(record.data, record.size, result);
    fwrite(result, OUTPUT_BYTES, 1, stdout);
    free(result);
  }
}
#endif

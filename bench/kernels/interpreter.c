#include "scoria.h"

SPV_BUFFER(program, uint32_t, 0, 0)
SPV_BUFFER(results, uint32_t, 0, 1)

// A machine with two registers. An instruction has its operation in its low three bits.
void interpret(uint32_t length) {
  uint32_t a = spv_id(), b = 1;
  for (uint32_t counter = 0; counter < length; counter++) {
    uint32_t instruction = program_load(counter), operand = instruction >> 3;
    switch (instruction & 7) {
      case 0: a += operand; break;
      case 1: a *= operand | 1; break;
      case 2: a ^= a >> 13; break;
      case 3: b += a; break;
      case 4: a -= b; break;
      case 5: b = a < b ? a : b ^ operand; break;
      case 6: counter += a >> 31; break;
      default:
        if ((a & 0xff00) == 0) goto halt;
    }
  }
halt:
  results_store(spv_id(), a ^ b);
}

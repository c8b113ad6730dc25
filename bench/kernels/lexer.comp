#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Text { uint text[]; };
layout(binding = 1) restrict writeonly buffer Totals { uint totals[]; };
layout(push_constant) uniform Arguments { uint textLength; uint totalCount; uint width; };

const uint SPACE = 0, WORD = 1, NUMBER = 2, QUOTED = 3, ESCAPED = 4;

void main() {
  uint line = gl_GlobalInvocationID.x, state = SPACE, number = 0, total = 0;
  for (uint place = line * width, end = place + width; place < end; place++) {
    uint symbol = text[place], digit = symbol - 48;
    switch (state) {
      case SPACE:
        if (digit < 10) { state = NUMBER; number = digit; }
        else if (symbol == 34) state = QUOTED;
        else if (symbol >= 65) state = WORD;
        break;
      case WORD:
        if (symbol < 48) { state = SPACE; total++; }
        break;
      case NUMBER:
        if (digit < 10) number = number * 10 + digit;
        else { state = SPACE; total += number; }
        break;
      case QUOTED:
        if (symbol == 92) state = ESCAPED;
        else if (symbol == 34) { state = SPACE; total += 1000; }
        break;
      default: state = QUOTED;
    }
  }
  totals[line] = total;
}

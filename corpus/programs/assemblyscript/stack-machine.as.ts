// An interpreter for a small language in the style of Forth, with definitions and counted loops.
import { readText, writeNumbers } from "./entry.as";

class Machine {
  stack: i32[] = [];
  printed: i32[] = [];
  definitions: Map<string, string[]> = new Map();

  execute(words: string[]): void {
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (word == ":") {
        const end = words.indexOf(";", at);
        this.definitions.set(words[at + 1], words.slice(at + 2, end));
        at = end;
      } else if (word == "times") {
        const body = this.definitions.get(words[++at]);
        for (let left = this.stack.pop(); left > 0; left--) this.execute(body);
      } else if (this.definitions.has(word)) this.execute(this.definitions.get(word));
      else this.primitive(word);
    }
  }

  primitive(word: string): void {
    const stack = this.stack;
    if (word == "+") stack.push(stack.pop() + stack.pop());
    else if (word == "*") stack.push(stack.pop() * stack.pop());
    else if (word == "xor") stack.push(stack.pop() ^ stack.pop());
    else if (word == "max") stack.push(max(stack.pop(), stack.pop()));
    else if (word == "dup") stack.push(stack[stack.length - 1]);
    else if (word == ".") this.printed.push(stack.pop());
    else stack.push(i32.parse(word));
  }
}

export function run(input: usize, output: usize): void {
  const machine = new Machine();
  machine.execute(readText(input).split(" "));
  writeNumbers(output, machine.printed);
}

// The square root of a number to about 200 places, by subtraction. An invocation takes over 100,000 loop turns.
import { readBytes, writeText } from "./entry.as";

const BASE: u32 = 10000;

/** A natural number, with its least significant limb first. */
class Natural {
  limbs: u32[] = [];

  multiplyAdd(factor: u32, carry: u32): Natural {
    for (let i = 0; i < this.limbs.length; i++) {
      carry += this.limbs[i] * factor;
      this.limbs[i] = carry % BASE;
      carry /= BASE;
    }
    for (; carry > 0; carry /= BASE) this.limbs.push(carry % BASE);
    return this;
  }

  isBelow(other: Natural): bool {
    if (this.limbs.length != other.limbs.length) return this.limbs.length < other.limbs.length;
    let i = this.limbs.length - 1;
    while (i > 0 && this.limbs[i] == other.limbs[i]) i--;
    return this.limbs[i] < other.limbs[i];
  }

  subtract(other: Natural): void {
    let borrow: u32 = 0;
    for (let i = 0; i < this.limbs.length; i++) {
      const taken = borrow + (i < other.limbs.length ? other.limbs[i] : 0);
      borrow = u32(this.limbs[i] < taken);
      this.limbs[i] += borrow * BASE - taken;
    }
    while (this.limbs.length > 0 && this.limbs[this.limbs.length - 1] == 0) this.limbs.pop();
  }
}

export function run(input: usize, output: usize): void {
  const data = readBytes(input);
  const remainder = new Natural().multiplyAdd(1, 2 + (data[0] % 98));
  // The next odd number to take away, which is twice the root so far, plus one.
  const odd = new Natural().multiplyAdd(1, 1);
  const digits = new Array<i32>();
  while (digits.length < 200 + <i32>(data[1] % 32)) {
    let digit = 0;
    for (; !remainder.isBelow(odd); digit++) {
      remainder.subtract(odd);
      odd.multiplyAdd(1, 2);
    }
    digits.push(digit);
    remainder.multiplyAdd(100, 0);
    odd.limbs[0]--;
    odd.multiplyAdd(10, 1);
  }
  writeText(output, `${digits[0]}.${digits.slice(1).join("")}`);
}

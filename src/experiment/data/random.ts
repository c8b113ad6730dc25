/** xoshiro128** (Blackman and Vigna). It uses only 32-bit integers, so every machine draws the same values. */
export class Random {
  private readonly state = new Int32Array(4);

  /** Each `stream` of a seed is a sequence of its own. */
  constructor(seed: number, stream = 0) {
    let mixed = 0;
    for (let word = 0; word < 4; word++) {
      for (const input of [seed | 0, Math.floor(seed / 2 ** 32), stream]) mixed = mix(mixed ^ input);
      this.state[word] = mixed;
    }
  }

  /** 32 random bits, unsigned. */
  word(): number {
    const { state } = this;
    const result = Math.imul(rotateLeft(Math.imul(state[1]!, 5), 7), 9);
    const shifted = state[1]! << 9;
    state[2]! ^= state[0]!;
    state[3]! ^= state[1]!;
    state[1]! ^= state[2]!;
    state[0]! ^= state[3]!;
    state[2]! ^= shifted;
    state[3] = rotateLeft(state[3]!, 11);
    return result >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  unit(): number {
    return ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) / 2 ** 53;
  }

  /** From 0 up to, but not including, a `limit` of at most 2^64. */
  below(limit: bigint): bigint {
    const bits = (BigInt(this.word()) << 64n) | (BigInt(this.word()) << 32n) | BigInt(this.word());
    return (bits * limit) >> 96n;
  }
}

function rotateLeft(word: number, count: number): number {
  return (word << count) | (word >>> (32 - count));
}

/** A step of SplitMix32, with MurmurHash3's finalizer. */
function mix(word: number): number {
  let mixed = (word + 0x9e3779b9) | 0;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** xoshiro128** (Blackman and Vigna). It uses only 32-bit integers, so every machine draws the same values. */
export class Random {
  private readonly state = new Int32Array(4);
  private readonly single = new Uint32Array(1);
  private words = new Uint32Array(0);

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
    return this.fillWords(this.single)[0]!;
  }

  /** Fills `units` with numbers from 0 up to, but not including, 1. */
  fillUnits(units: Float64Array): void {
    if (this.words.length !== 2 * units.length) this.words = new Uint32Array(2 * units.length);
    const words = this.fillWords(this.words);
    for (let index = 0; index < units.length; index++) {
      units[index] = ((words[2 * index]! >>> 5) * 2 ** 26 + (words[2 * index + 1]! >>> 6)) * 2 ** -53;
    }
  }

  /** From 0 up to, but not including, a `limit` of at most 2^64. */
  below(limit: bigint): bigint {
    const bits = (BigInt(this.word()) << 64n) | (BigInt(this.word()) << 32n) | BigInt(this.word());
    return (bits * limit) >> 96n;
  }

  private fillWords(words: Uint32Array): Uint32Array {
    const { state } = this;
    let first = state[0]!;
    let second = state[1]!;
    let third = state[2]!;
    let fourth = state[3]!;
    for (let index = 0; index < words.length; index++) {
      words[index] = Math.imul(rotateLeft(Math.imul(second, 5), 7), 9);
      const shifted = second << 9;
      third ^= first;
      fourth ^= second;
      second ^= third;
      first ^= fourth;
      third ^= shifted;
      fourth = rotateLeft(fourth, 11);
    }
    state.set([first, second, third, fourth]);
    return words;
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

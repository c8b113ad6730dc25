const RENAMED = new Map([
  ["get_local", "local.get"],
  ["set_local", "local.set"],
  ["tee_local", "local.tee"],
  ["get_global", "global.get"],
  ["set_global", "global.set"],
  ["current_memory", "memory.size"],
  ["grow_memory", "memory.grow"],
  ["mem.size", "memory.size"],
  ["mem.grow", "memory.grow"],
  ["memory.drop", "data.drop"],
  ["table.drop", "elem.drop"],
  ["anyfunc", "funcref"],
  ["atomic.notify", "memory.atomic.notify"],
  ["atomic.wake", "memory.atomic.notify"],
  ["i32.atomic.wait", "memory.atomic.wait32"],
  ["i64.atomic.wait", "memory.atomic.wait64"],
]);

const PATTERNS: readonly (readonly [RegExp, string])[] = [
  [/^([if]\d\d)\.trunc_([su]):sat\/(f\d\d)$/, "$1.trunc_sat_$3_$2"],
  [/^i32x4\.trunc_([su])\/f32x4:sat$/, "i32x4.trunc_sat_f32x4_$1"],
  [/^([if][\dx]+)\.(trunc|extend|convert)_([su])\/([if][\dx]+)$/, "$1.$2_$4_$3"],
  [/^([if]\d\d)\.(wrap|demote|promote|reinterpret)\/([if]\d\d)$/, "$1.$2_$3"],
  [/^(i\d\d\.atomic\.rmw\d+)_u\.([a-z]+)$/, "$1.$2_u"],
  [/^v8x16\.(shuffle|swizzle)$/, "i8x16.$1"],
  [/^v(\d+)x\d+\.load_splat$/, "v128.load$1_splat"],
  [/^i\d+x\d+\.(load\d+x\d+_[su])$/, "v128.$1"],
  [/^i\d+x\d+\.any_true$/, "v128.any_true"],
  [/^(i\d+x\d+)\.widen_(\w+)$/, "$1.extend_$2"],
  [/^(i\d+x\d+\.(?:add|sub))_saturate_([su])$/, "$1_sat_$2"],
];

/** Today's spelling of a word that early versions of the text format spelled differently. */
export function currentMnemonic(word: string): string {
  const rule = PATTERNS.find(([pattern]) => pattern.test(word));
  return rule ? word.replace(...rule) : (RENAMED.get(word) ?? word);
}

// Fits a logistic model by gradient descent, and prints its weights and its loss.
import { readBytes, writeText } from "./entry.as";

const SAMPLES = 24;
const FEATURES = 3;

function predict(weights: f64[], sample: f64[]): f64 {
  let sum = 0.0;
  for (let i = 0; i < FEATURES; i++) sum += weights[i] * sample[i];
  return 1 / (1 + Math.exp(-sum));
}

export function run(input: usize, output: usize): void {
  const data = readBytes(input);
  const samples = new Array<f64[]>();
  for (let i = 0; i < SAMPLES; i++) samples.push([1, data[3 * i] / 128.0 - 1, data[3 * i + 1] / 128.0 - 1]);
  const weights: f64[] = [0, 0, 0];
  let loss = 0.0;
  for (let epoch = 0; epoch < 10; epoch++) {
    loss = 0;
    for (let i = 0; i < SAMPLES; i++) {
      const isPositive = data[3 * i] > data[3 * i + 2];
      const chance = predict(weights, samples[i]);
      loss -= Math.log(isPositive ? chance : 1 - chance);
      for (let j = 0; j < FEATURES; j++) weights[j] += 0.3 * (f64(isPositive) - chance) * samples[i][j];
    }
  }
  writeText(output, `weights ${weights.join(", ")}; loss ${loss / SAMPLES}`);
}

// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
import { id } from "scoria";

@unmanaged
class Particle {
  x: f32;
  y: f32;
  vx: f32;
  vy: f32;
}

// The walls, at -1 and 1, push back like springs.
function push(at: f32): f32 {
  return 400 * (min<f32>(max<f32>(at, -1), 1) - at);
}

export function simulate(particles: usize, dt: f32, gravity: f32): void {
  const p = changetype<Particle>(particles + id() * offsetof<Particle>());
  p.vx += push(p.x) * dt;
  p.vy += (push(p.y) - gravity) * dt;
  p.x += p.vx * dt;
  p.y += p.vy * dt;
}
